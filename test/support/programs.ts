import { spawnSync } from "node:child_process";

/** The path of a program on PATH, or undefined. .ci/run installs those that tests would otherwise skip. */
export function findProgram(...names) {
  return names
    .map((name) => spawnSync("sh", ["-c", 'command -v "$1"', "sh", name], { encoding: "utf8" }).stdout.trim())
    .find(Boolean);
}

/** `npm test` needs neither language, and skips the tests of those that are absent. */
export const hasPython = spawnSync("python3", ["-c", ""]).status === 0;

export function hasR(...packages) {
  return spawnSync("Rscript", ["-e", `find.package(c("${packages.join('", "')}"))`]).status === 0;
}
