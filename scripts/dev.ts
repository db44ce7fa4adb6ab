// `npm run dev` runs this again at each change. The service runs from source, and its threads from a fresh build.
import "./build.js";

const { execute } = await import("../src/cli/main.js");
process.exit(await execute(["serve", ...process.argv.slice(2)]));
