import { readFileSync } from "node:fs";
import { afterAll, beforeAll, describe, expect, it } from "vitest";
import { Cluster } from "../../scripts/cluster.js";
import { CHROMIUM, MARKUP, launchBrowser, watchedPage } from "../support/browser.js";
import { ENDLESS_JOB } from "../support/jobs.js";

// The steps are one visit, in order.
describe.skipIf(!CHROMIUM)("the console", () => {
  let cluster, browser, page, faults;
  const press = (name) => page.getByRole("button", { name, exact: true }).click();
  const follow = (name) => page.getByRole("link", { name, exact: true }).first().click();
  const state = (name) => page.locator(`main > p .state.${name}`).waitFor();
  const plots = () => page.getByRole("img", { name: /^The posterior of/ });

  beforeAll(async () => {
    cluster = new Cluster();
    await cluster.redis();
    const started = await Promise.all([
      cluster.api([], { POSTERITY_API_KEYS: "lab:right" }),
      launchBrowser(),
      cluster.worker(["--checkpoint-seconds", "0.3"]),
    ]);
    browser = started[1];
    ({ page, faults } = await watchedPage(browser, started[0].url));
    const response = await page.goto(started[0].url);
    expect(response.headers()["content-security-policy"]).toMatch(
      /^default-src 'none'; script-src 'self'; style-src 'self';/,
    );
  });
  afterAll(() => Promise.all([browser?.close(), cluster.close()]));

  it("asks for a key, says when it is wrong, and then shows that there are no jobs", async () => {
    for (const [key, reply] of [
      ["wrong", "That key is wrong"],
      ["right", "There are no jobs yet"],
    ]) {
      await page.getByLabel("API key").fill(key);
      await page.keyboard.press("Enter");
      await page.getByText(reply).waitFor();
    }
  });

  it("goes by keyboard to the form, and from an uploaded table and model to a plotted posterior", async () => {
    const isAtStart = () => page.evaluate(() => document.activeElement.textContent === "Start a job");
    for (let presses = 0; presses < 12 && !(await isAtStart()); presses++) await page.keyboard.press("Tab");
    await page.keyboard.press("Enter");
    await expect
      .poll(() => page.getByRole("textbox", { name: "Job", exact: true }).inputValue(), { timeout: 60_000 })
      .toContain("normal");
    const table = {
      name: "data.csv",
      mimeType: "text/csv",
      buffer: Buffer.from("y\n4.1\n3.2\n5.0\n4.4\n3.7\n4.6\n3.9\n3.1\n"),
    };
    await page.getByLabel("Your data").setInputFiles(table);
    await page.getByText("Read 8 rows").waitFor();
    await page.getByText("Use your own model").click();
    await press("Upload the model");
    await page.getByText("The job now uses my-normal").waitFor();
    await page.getByLabel("Label").fill(MARKUP);
    await page.keyboard.press("Enter");
    await state("succeeded");
    await page.getByRole("heading", { name: "my-normal by abc-smc" }).waitFor();
    expect(await plots().count()).toBe(2);
    expect(Number(await page.locator("tbody tr td").first().textContent())).toBeCloseTo(4, 0);
    expect(await page.locator(".tag").textContent()).toBe(MARKUP);
  });

  it("saves the report and the draws", async () => {
    for (const [name, start] of [
      ["Report", "<!doctype html>"],
      ["Draws", "mu,sigma,weight"],
    ]) {
      const [download] = await Promise.all([page.waitForEvent("download"), press(name)]);
      expect(readFileSync(await download.path(), "utf8").startsWith(start)).toBe(true);
    }
  });

  it("shows the data, and predicts with a parameter set", async () => {
    await page.getByRole("heading", { name: "The data and the fit" }).waitFor();
    const fit = page.url();
    await page.getByText("Predict, try a change").click();
    await page.getByLabel("Set parameters").fill("mu = mu + 10");
    await press("Predict");
    await page.getByRole("heading", { name: "The effect of the change" }).waitFor();
    expect(Number(await page.locator("tbody tr td").first().textContent())).toBeCloseTo(14, 0);
    const key = { authorization: "Bearer right" };
    await fetch(page.url().replace("#/jobs", "v1/jobs"), { method: "DELETE", headers: key });
    await page.goto(fit);
  });

  it("shows a posterior as it forms, and keeps it after a cancel", async () => {
    await follow("New job");
    await page.getByRole("option", { name: "ma2", exact: true }).waitFor({ state: "attached" });
    await page.getByRole("textbox", { name: "Job", exact: true }).fill(JSON.stringify(ENDLESS_JOB));
    await press("Run");
    await page.getByRole("heading", { name: "Posterior so far" }).waitFor();
    await press("Cancel");
    await state("cancelled");
    await page.getByText("The job was cancelled").waitFor();
    expect(await plots().count()).toBe(1);
  });

  it("compares two jobs on a narrow, dark screen, and lists the worker", async () => {
    await page.setViewportSize({ width: 360, height: 700 });
    await page.emulateMedia({ colorScheme: "dark" });
    const overflow = () => page.evaluate(() => document.documentElement.scrollWidth - innerWidth);
    await follow("Jobs");
    for (const row of [0, 1]) await page.getByRole("checkbox").nth(row).check();
    expect(await overflow()).toBe(0);
    await press("Compare");
    await plots().nth(1).waitFor();
    expect(await plots().first().locator('[aria-label="area"]').count()).toBe(2);
    expect(await overflow()).toBe(0);
    expect(await page.evaluate(() => getComputedStyle(document.body).backgroundColor)).toBe("rgb(21, 24, 28)");
    await follow("Workers");
    await page.getByRole("region", { name: "Workers" }).getByRole("rowheader").waitFor();
  });

  it("had no error, ran no markup and asked nothing of another host", () => expect(faults).toEqual([]));
});
