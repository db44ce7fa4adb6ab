// The copy of the Python or R adapter in a model's folder, and what to do about an old one.
import { createHash } from "node:crypto";
import { existsSync, readFileSync } from "node:fs";
import { delimiter, join } from "node:path";
import { packagePath } from "../../platform/package.js";

/** An old copy that is as it was released is "replaced" when the program starts. One that was edited cannot be. */
export type AdapterAge = "replaced" | "outdated";

/** With the SHA-256 of each as version 0.1.0 wrote it. */
const ADAPTERS = [
  {
    file: "posterity.py",
    example: "decay-python",
    released: "1f0d99a1e9c06e476ace2c97daf92ed0b47b2b1ffd1617fbbb90b18d7e758674",
  },
  {
    file: "posterity.R",
    example: "decay-r",
    released: "0484ec93da83907e43b4ee555ee0228498b0ef3d413dfdb3e750dcdd0681e909",
  },
] as const;

/** With one of these, the interpreter would not read the file that replaces the adapter. */
const SKIPS_START_UP = /^(--vanilla|--no-init-file|-[A-Za-z]*[SIE][A-Za-z]*)$/;

/** For a folder with an old adapter, its age and the variables with which to start the program. */
export function oldAdapter(
  folder: string,
  command: readonly string[],
  env: Record<string, string>,
): { age: AdapterAge; env: Record<string, string> } | null {
  for (const { file, example, released } of ADAPTERS.filter((it) => existsSync(join(folder, it.file)))) {
    const text = readFileSync(join(folder, file), "utf8").replaceAll("\r\n", "\n");
    if (!text.includes("Speaks Posterity's line protocol") || text.includes("@values")) continue;
    const isAsReleased = createHash("sha256").update(text).digest("hex") === released;
    if (!isAsReleased || env.R_PROFILE_USER || command.some((word) => SKIPS_START_UP.test(word)))
      return { age: "outdated", env };
    const paths = [packagePath("examples", "adapters"), env.PYTHONPATH ?? process.env.PYTHONPATH];
    const startUp: Record<string, string> =
      file === "posterity.R"
        ? { R_PROFILE_USER: packagePath("examples", "adapters", "profile.R") }
        : { PYTHONPATH: paths.filter(Boolean).join(delimiter) };
    return {
      age: "replaced",
      env: { ...env, ...startUp, POSTERITY_ADAPTER: packagePath("examples", "models", example, file) },
    };
  }
  return null;
}
