// Installs what a fresh checkout lacks, and builds it. It is plain JavaScript because it runs before any package is there.
import { spawnSync } from "node:child_process";
import { existsSync, readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";

process.chdir(fileURLToPath(new URL("..", import.meta.url)));

function fail(message) {
  console.error(message);
  process.exit(1);
}

function run(command, ...rest) {
  return (
    spawnSync(command, rest, { stdio: ["inherit", 2, 2], env: { ...process.env, DEBIAN_FRONTEND: "noninteractive" } })
      .status === 0
  );
}

function isOnPath(name) {
  return spawnSync("sh", ["-c", 'command -v "$1"', "sh", name]).status === 0;
}

/** For each package manager, its commands and its names for what we may need. */
const MANAGERS = {
  "apt-get": {
    refresh: ["update", "-qq"],
    install: ["install", "-y", "-qq", "--no-install-recommends"],
    names: { "redis-server": "redis-server" },
    // Debian starts what it installs, and again at each boot.
    startsServices: true,
  },
  dnf: { install: ["install", "-y"], names: { "redis-server": "redis" } },
  apk: { install: ["add", "--no-cache"], names: { "redis-server": "redis" } },
  brew: { install: ["install"], names: { "redis-server": "redis" } },
};

function installProgram(program) {
  const manager = Object.keys(MANAGERS).find(isOnPath);
  if (!manager)
    fail(
      `${program} is not on PATH, and neither is apt-get, dnf, apk or brew. Install ${program} yourself, and run this again.`,
    );
  const { refresh, install, names, startsServices } = MANAGERS[manager];
  const asRoot = manager === "brew" || process.getuid?.() === 0 ? [] : ["sudo"];
  const command = [...asRoot, manager, ...install, names[program]];
  console.error(`${program} is not on PATH. Installing it with: ${command.join(" ")}`);
  const hasSystemd = existsSync("/run/systemd/system");
  const disable = [...asRoot, "systemctl", "disable", "--now", program];
  if (startsServices && hasSystemd)
    console.error(
      `That also starts a system-wide ${program}, which Posterity does not use, so this follows: ${disable.join(" ")}`,
    );
  if (refresh) run(...asRoot, manager, ...refresh);
  if (!run(...command)) fail(`That failed. Install ${program} yourself, and run this again.`);
  if (startsServices && hasSystemd && !run(...disable))
    console.error(`A system-wide ${program} may still start at boot. Stop that with: ${disable.join(" ")}`);
}

/** npm notes in node_modules what it has installed there. */
function hasPackages() {
  const packagesIn = (path) => (existsSync(path) ? JSON.parse(readFileSync(path, "utf8")).packages : {});
  const installed = packagesIn("node_modules/.package-lock.json");
  return Object.entries(packagesIn("package-lock.json")).every(
    ([path, { version, optional }]) => path === "" || optional || installed[path]?.version === version,
  );
}

function installPackages() {
  console.error("Installing the npm packages with: npm ci");
  if (!run("npm", "ci", "--include=dev", "--ignore-scripts")) fail("npm ci failed. See its output above.");
}

const [major, minor] = process.versions.node.split(".").map(Number);
if (major < 20 || (major === 20 && minor < 19))
  fail(`Posterity needs Node 20.19 or later, and this is ${process.versions.node}.`);
if (!hasPackages()) installPackages();
const hasOwnRedis = process.argv[2] === "start" && (process.env.REDIS_URL || process.env.POSTERITY_REDIS);
if (!hasOwnRedis && !isOnPath("redis-server") && !isOnPath("valkey-server")) installProgram("redis-server");
if (!run("npm", "run", "--silent", "build")) fail("The build failed. See its output above.");
