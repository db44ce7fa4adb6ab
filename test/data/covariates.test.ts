// Dates, text, conditions on rows and missing cells, from a file to the numbers that a model gets.
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { parseCondition } from "../../src/data/condition.js";
import { readDateText } from "../../src/data/date-text.js";
import { sheetFromInline } from "../../src/data/inline.js";
import { observationsIn } from "../../src/data/observations.js";
import { readTable } from "../../src/data/read.js";
import { rowsWhere } from "../../src/data/row-filter.js";
import { InvalidInput } from "../../src/platform/errors.js";
import { forAll } from "../support/property.js";
import { workbook } from "../support/workbook.js";

const WANTED = { names: ["x", "y"], others: "ignored", covariates: ["x"], canMask: true };
const sheetOf = (file) => readTable(typeof file === "string" ? Buffer.from(file) : file).sheet;

function read(file, selection = {}, wanted = {}) {
  const { table, warnings } = observationsIn(sheetOf(file), selection, { ...WANTED, ...wanted }, "data");
  const [x, y] = table.columns.map((column) => [...column]);
  return { x, y, coding: table.codings?.x, codes: warnings.map(({ code }) => code) };
}

const withX = (...cells) => `x,y\n${cells.map((cell, i) => `"${cell}",${i}\n`).join("")}`;

describe("dates", () => {
  it.each([
    ["2024-02-28", "2024-03-01"],
    ["2024/2/28", "2024/3/1"],
    ["28/02/2024", "01/03/2024"],
    ["2/28/2024", "3/1/2024"],
    ["28.02.24", "01.03.24"],
    ["28-Feb-24", "1-Mar-24"],
    ["28FEB2024", "01MAR2024"],
    ["February 28th, 2024", "March 1st, 2024"],
    ["Wed 28 Feb 2024", "Friday, 1 March 2024"],
    ["28 févr. 2024", "1er mars 2024"],
    ["28. Februar 2024", "1. März 2024"],
    ["28 de febrero de 2024", "1 de marzo de 2024"],
    ["2024年2月28日", "2024年3月1日"],
    ["2024-02-28T01:00:00+01:00", "2024-02-29T19:00:00-05:00"],
    ["2/28/2024 12:00 AM", "3/1/2024 12:00:00 AM"],
    ["Wed Feb 28 00:00:00 2024", "Fri Mar  1 00:00:00 2024"],
  ])("%s is two days before %s", (first, second) => {
    expect(read(withX(second, first))).toMatchObject({ x: [2, 0], coding: { origin: "2024-02-28" } });
  });

  it.each([
    [["2020-W53", "2021-W02"], [0, 14], "2020-12-28"],
    [["2023Q4", "2024Q1"], [0, 92], "2023-10-01"],
    [["Jan 2024", "Mar 2024"], [0, 60], "2024-01-01"],
    [["6:00 pm", "6 am"], [0.5, 0], "06:00:00"],
    [["12:00", "36:00"], [0, 1], "12:00:00"],
  ])("%j are periods or times", (cells, x, origin) => {
    expect(read(withX(...cells))).toMatchObject({ x, coding: { origin } });
  });

  it("are refused where day and month could be swapped, until dateOrder settles it", () => {
    const file = withX("01/02/2024", "03/02/2024");
    expect(() => read(file)).toThrow(/may be 2024-02-01 or 2024-01-02. Set dateOrder/);
    expect(read(file, { dateOrder: "day-first" }).x).toEqual([0, 2]);
    expect(read(file, { dateOrder: "month-first" }).x).toEqual([0, 60]);
    expect(() => read(withX("24/01/05", "24/01/06"))).toThrow(/"day-first" or "year-first"/);
  });

  it("take their order from rows that the job leaves out", () => {
    expect(read(withX("01/02/2024", "03/02/2024", "20/02/2024"), { where: "y < 2" }).x).toEqual([0, 2]);
  });

  it.each([
    [["2024-02-30", "2024-03-01"], /not a whole and real date/],
    [["Jan 22", "Jan 23"], /not a whole and real date/],
    [["2024-03-01", "unknown", "2024-03-03"], /"unknown", which is not/],
    [["13/01/2024", "01/13/2024"], /fits no one order/],
    [["2024-01-02", "13/02/2024"], /A spreadsheet does that/],
    [["2024-01-02 10:00", "2024-01-02 11:00Z"], /time zone/],
    [["20-Dec-68", "20-Jan-69"], /either century/],
    [["2024-01-02", ""], /A covariate cannot be masked/],
  ])("%j are refused", (cells, message) => expect(() => read(withX(...cells))).toThrow(message));

  it("written as numbers are warned of, or read on request", () => {
    expect(read(withX(20240228, 20240301)).codes).toEqual(["dates-as-numbers"]);
    const serials = observationsIn(
      sheetOf("date,y\n45350,1\n"),
      {},
      { ...WANTED, names: ["date"], covariates: ["date"] },
      "data",
    );
    expect(serials.warnings[0].code).toBe("dates-as-numbers");
    expect(read(withX(20240228, 20240301), { dateOrder: "year-first" }).x).toEqual([0, 2]);
  });

  it("in a workbook follow its own calendar", () => {
    const text = (value) => `<c t="inlineStr"><is><t>${value}</t></is></c>`;
    const row = (serial) => `<row><c s="1"><v>${serial}</v></c><c><v>1</v></c></row>`;
    const sheets = { A: `<row>${text("x")}${text("y")}</row>${row(45350)}${row(45352.25)}` };
    expect(read(workbook(sheets))).toMatchObject({ x: [0, 2.25], coding: { origin: "2024-02-28" } });
    expect(read(workbook(sheets, [], '<workbookPr date1904="1"/>')).coding).toEqual({ origin: "2028-02-29" });
  });

  it("are read rightly or refused, in any spelling", () => {
    const options = [{ dateStyle: "short" }, { dateStyle: "medium" }, { dateStyle: "long" }, { dateStyle: "full" }];
    const formats = ["en-US", "en-GB", "de", "fr", "es", "it", "pt", "nl", "sv", "ja"].flatMap((locale) =>
      options.map((style) => new Intl.DateTimeFormat(locale, { ...style, timeZone: "UTC" })),
    );
    let accepted = 0;
    const days = fc.array(fc.integer({ min: 19_000, max: 19_400 }), { minLength: 1, maxLength: 6 });
    forAll(days, fc.constantFrom(...formats), (given, format) => {
      try {
        const { x } = read(withX(...given.map((day) => format.format(864e5 * day))));
        expect(x).toEqual(given.map((day) => day - Math.min(...given)));
        accepted++;
      } catch (error) {
        if (!(error instanceof InvalidInput)) throw error;
      }
    });
    expect(accepted).toBeGreaterThan(150);
  });

  it("and no text crashes their parser", () => {
    const piece = fc.constantFrom(..."0129-/.: ,TZ+W".split(""), "2024", "Mar", "pm", "31");
    forAll(fc.array(fc.array(piece, { maxLength: 12 }), { minLength: 20 }), (texts) => {
      for (const pieces of texts)
        expect(Object.values(readDateText(pieces.join(""))?.readings ?? {}).every(Number.isFinite)).toBe(true);
    });
  });
});

describe("text", () => {
  it("is coded from 0 in order of first appearance, among the rows that are kept", () => {
    const file = withX("b", "None", "a", "None", " b ");
    expect(read(file)).toMatchObject({ x: [0, 1, 2, 1, 0], coding: { levels: ["b", "None", "a"] } });
    expect(read(file, { where: "x != b" })).toMatchObject({ x: [0, 1, 0], codes: ["covariate-coded"] });
    for (const twin of ["male", "**Male**", "<b>Male</b>&nbsp;", "M\ufffdle"])
      expect(read(withX("Male", twin)).codes).toContain("labels-alike");
  });

  it("among numbers is a slip, unless the column marks groups", () => {
    expect(() => read(withX(12, "13 kg"))).toThrow(/Row 3, column 1 .*"13 kg" is not a number/);
    expect(read(withX(12, "7b", 12), {}, { groups: ["x"] })).toMatchObject({
      x: [0, 1, 0],
      coding: { levels: ["12", "7b"] },
    });
    expect(read(withX(205, 101), {}, { groups: ["x"] })).toMatchObject({
      x: [0, 1],
      coding: { levels: ["205", "101"] },
    });
  });

  it("is read alike from inline columns and records", () => {
    const records = [
      { x: "b", y: 1 },
      { y: null, x: "a" },
    ];
    for (const data of [records, { x: ["b", "a"], y: [1, null] }]) {
      const { table } = observationsIn(sheetFromInline(data), {}, WANTED, "data");
      expect(table.columns).toEqual([Float64Array.of(0, 1), Float64Array.of(1, NaN)]);
    }
  });

  it("below the table is a footer, and not a group with no value", () => {
    expect(read(`${withX("a", "b")}Source: our own survey\n`).x).toEqual([0, 1]);
  });
});

describe("a missing cell", () => {
  it("is kept to be masked, unless the job says otherwise", () => {
    const file = "x,y\n1,5\n2,NA\n3,\n4,-\n";
    expect(read(file)).toMatchObject({ y: [5, NaN, NaN, NaN], codes: [] });
    expect(read(file, { missing: "drop" }).y).toEqual([5]);
    expect(() => read(file, { missing: "refuse" })).toThrow(/Row 3, column 2/);
  });

  it.each(["Inf", "-inf", "1e999", "#DIV/0!", "#WERT!"])("is warned of if it was %s", (cell) => {
    expect(read(`x,y\n1,5\n2,${cell}\n`)).toMatchObject({ y: [5, NaN], codes: ["odd-values"] });
  });

  it.each(["-,-", ",--", "yyyy-mm-dd,-", "(date),–"])("is not a row of units such as %s", (units) => {
    expect(read(`x,y\n${units}\n2024-01-01,5\n2024-01-02,6\n`).y).toEqual([5, 6]);
  });

  it("is masked in a table that version 0.1.0 stored only on request", () => {
    const sheet = { ...sheetOf("x,y\n1,5\n2,NA\n"), flaws: [null, { kind: "missing", message: "As it was." }] };
    expect(() => observationsIn(sheet, {}, WANTED, "data")).toThrow("As it was.");
    expect(observationsIn(sheet, { missing: "mask" }, WANTED, "data").table.columns[1][1]).toBeNaN();
  });
});

describe("a condition", () => {
  const sheet = sheetOf(
    "site,when,body mass\nA,2024-01-01,1\nB,2024-01-02,NA\nNew Town,2024-01-03,3\nA,2024-01-04,-4\n",
  );
  const kept = (where, rows = sheet) => rowsWhere(rows, where, { field: "where" });

  it.each([
    ["site == 'A'", [0, 3]],
    ["site = B or site in ('New Town') and when > 2024-01-03", [1]],
    ["not (`body mass` > 0)", [3]],
    ["'body mass' is missing || when <= '1 Jan 2024'", [0, 1]],
    ["site not in [A, B]", [2]],
    ["`body mass` >= -4e0 & site != “A”", [2]],
  ])("%s", (where, rows) => expect(kept(where)).toEqual(rows));

  it.each([
    ["site == C", /No row has "C"/],
    ["sites == A", /Did you mean "site"/],
    ["site < B", /no order/],
    ["when > 01/02/2024", /dateOrder/],
    ["`body mass` > 9", /None of the 4 rows/],
    ["process.exit(1)", /Found "\("/],
    [`${"(".repeat(99)}site == A`, /too deeply/],
  ])("%s is refused", (where, message) => expect(() => kept(where)).toThrow(message));

  it("keeps the rows that its own meaning does", () => {
    const values = [0, 1, 2, 3, 4, 5];
    const tests = { "<": (a, b) => a < b, ">=": (a, b) => a >= b, "==": (a, b) => a === b, "!=": (a, b) => a !== b };
    const { tree } = fc.letrec((tie) => ({
      tree: fc.oneof(
        { maxDepth: 4 },
        fc
          .tuple(fc.constantFrom(...Object.keys(tests)), fc.nat(5))
          .map(([sign, b]) => [`v${sign}${b}`, (a) => tests[sign](a, b)]),
        tie("tree").map(([text, test]) => [`not (${text})`, (a) => !test(a)]),
        fc
          .tuple(tie("tree"), tie("tree"), tie("tree"))
          .map(([p, q, r]) => [`(${p[0]} or ${q[0]} and ${r[0]})`, (a) => p[1](a) || (q[1](a) && r[1](a))]),
      ),
    }));
    forAll(tree, ([text, test]) => {
      expect(kept(`v == 5 or ${text}`, sheetFromInline({ v: values }))).toEqual(
        values.filter((a) => a === 5 || test(a)),
      );
    });
  });

  it("and no text crashes its parser", () => {
    forAll(fc.array(fc.constantFrom(..."a1 ()[],'\"`=<!&|".split(""), " in ", " not ", " is ")), (pieces) => {
      try {
        parseCondition(pieces.join(""), "where");
      } catch (error) {
        expect(error).toBeInstanceOf(InvalidInput);
      }
    });
  });
});
