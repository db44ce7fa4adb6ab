// The command line. Each command's code is loaded only when it runs, which keeps start-up short.
import { Command, Option } from "commander";
import { JOB_STATES } from "../jobs/store/record.js";
import { VERSION } from "../platform/package.js";
import type { ModelsFlags } from "./catalog.js";
import type { ListFlags, RemoteFlags } from "./jobs.js";
import type { CheckFlags } from "./model.js";
import {
  LANGUAGES,
  type Language,
  apiOptions,
  dataOptions,
  metricsOptions,
  modelsOption,
  privateRedisOptions,
  sharedOptions,
  threadsOption,
  workerOptions,
} from "./options.js";
import type { PredictFlags } from "./predict.js";
import type { RunFlags } from "./run.js";

export const program: Command = new Command("posterity")
  .description("Fits simulator models to data.")
  .version(VERSION)
  .showSuggestionAfterError()
  .addHelpText("after", "\nTry: posterity examples ma2 > job.json && posterity run job.json --report report.html")
  .exitOverride();

function urlOption(): Option {
  return new Option("--url <url>", "the service; its key goes in POSTERITY_API_KEY")
    .env("POSTERITY_URL")
    .default("http://127.0.0.1:8080");
}

function server(name: "serve" | "api" | "worker", description: string, options: Option[]): void {
  const command = program.command(name).description(description);
  for (const option of [...sharedOptions(), ...options]) command.addOption(option);
  command.action(async () => (await import("./servers.js"))[name](command.opts()));
}

server("serve", "run the API and a worker together; with no --redis, on a private Redis", [
  ...privateRedisOptions(),
  ...apiOptions(),
  ...workerOptions(),
]);
server("api", "run the API alone", apiOptions());
server("worker", "run a worker alone", [...workerOptions(), ...metricsOptions()]);

const run: Command = program
  .command("run")
  .description("run one job on this machine's threads, with no Redis")
  .argument("<job>", "the job's file, in JSON or YAML")
  .addOption(threadsOption())
  .addOption(modelsOption())
  .option("--url <url>", "submit it to this service instead, with the key in POSTERITY_API_KEY")
  .option("--json", "print the result as JSON and nothing else")
  .option("--draws <file>", "also write the draws as CSV")
  .option("--report <file>", "also write the report as HTML")
  .option("--simulations <file>", "also write the simulations that the method kept, as CSV")
  .addOption(
    new Option("--save <dir>", "keep the run in a folder; the same command resumes it after any kill").conflicts("url"),
  )
  .addHelpText(
    "after",
    "\nCtrl-C or SIGTERM stops the job and keeps its partial result. Exits 0 on a result, 1 when the job fails and 2 when it is invalid.",
  )
  .action(async (path: string, flags: RunFlags) => (await import("./run.js")).run(path, flags));

function repeated(text: string, earlier: string[] = []): string[] {
  return [...earlier, text];
}

const predict: Command = program
  .command("predict")
  .description("simulate from a fit's posterior, or from a job's prior")
  .argument("<fit>", "a folder from run --save; a job's file, for its prior; or with --url, a job's id")
  .option("--rows <n>", "how many rows to simulate, the data's own included", Number)
  .option("--covariates <file>", "new rows, from a table file")
  .option("--set <name=value>", "change a parameter, to a number or an expression; may be repeated", repeated)
  .option("--config <name=value>", "change a setting of the model; may be repeated", repeated)
  .option("--derived <name=expression>", "a value to derive; may be repeated", repeated)
  .option("--baseline", "also simulate without --set and --config, and give the differences")
  .option("--prior", "draw from the fit's prior")
  .option("--count <n>", "how many draws to simulate at", Number)
  .option("--no-simulate", "give only derived values")
  .option("--request <file>", "the route's body, in JSON or YAML; flags override it")
  .addOption(threadsOption())
  .addOption(modelsOption())
  .option("--url <url>", "ask this service instead, with the key in POSTERITY_API_KEY")
  .option("--json", "print the result as JSON and nothing else")
  .option("--draws <file>", "also write the draws and their trajectories as CSV")
  .option("--report <file>", "also write the report as HTML")
  .action(async (fit: string, flags: PredictFlags) => (await import("./predict.js")).predict(fit, flags));

function remote(name: string, description: string): Command {
  return program
    .command(name)
    .description(description)
    .addOption(urlOption())
    .option("--json", "print the service's reply as JSON");
}

remote("jobs", "list your jobs on a service, newest first")
  .addOption(new Option("--state <state>", "only those in this state").choices(JOB_STATES))
  .option("--label <text>", "only those with this label")
  .action(async (flags: ListFlags) => (await import("./jobs.js")).listJobs(flags));
remote("status", "show a job's progress, or its result")
  .argument("<id>", "the job's id, or a folder from run --save")
  .action(async (id: string, flags: RemoteFlags) => (await import("./jobs.js")).showJob(id, flags));
remote("cancel", "stop a job, keeping its partial result")
  .argument("<id>", "the job's id")
  .action(async (id: string, flags: RemoteFlags) => (await import("./jobs.js")).cancelJob(id, flags));

program
  .command("methods")
  .description("list the methods, or one's options")
  .argument("[name]", "a method")
  .action(async (name?: string) => (await import("./catalog.js")).showMethods(name));
program
  .command("models")
  .description("list the models, or one's manifest")
  .argument("[name]", "a model")
  .addOption(modelsOption())
  .option("--url <url>", "those of this service, uploads included")
  .action(async (name: string | undefined, flags: ModelsFlags) =>
    (await import("./catalog.js")).showModels(name, flags),
  );
program
  .command("examples")
  .description("list the example jobs, or print one")
  .argument("[name]", "an example")
  .action(async (name?: string) => (await import("./catalog.js")).showExamples(name));

const model: Command = program.command("model").description("write, check and upload models of your own");
model
  .command("new")
  .description("write a working model to start from")
  .argument("<folder>", "a new folder, whose name is the model's")
  .addOption(new Option("--language <name>", "what it is written in").choices(LANGUAGES).default("assemblyscript"))
  .action(async (path: string, flags: { language: Language }) => (await import("./model.js")).newModel(path, flags));
const check: Command = model
  .command("check")
  .description("run a few simulations from a model's prior, and report its faults")
  .argument("<model>", "its folder, or its name")
  .addOption(modelsOption())
  .option("--job <file>", "take the data, config, priors and summaries from this job")
  .option("--json", "print the report as JSON")
  .action(async (name: string, flags: CheckFlags) => (await import("./model.js")).checkModel(name, flags));
model
  .command("upload")
  .description("send an AssemblyScript or WebAssembly model to a service, with the key in POSTERITY_API_KEY")
  .argument("<folder>", "its folder")
  .addOption(urlOption())
  .action(async (path: string, flags: { url: string }) => (await import("./model.js")).upload(path, flags));
for (const command of [run, predict])
  command
    .option("--arviz <file>", "also write the draws, the data and simulations as JSON for ArviZ")
    .option("--attached", "for a calling program: write progress as JSON lines, and stop when input comes or ends");
for (const command of [run, predict, check]) for (const option of dataOptions()) command.addOption(option);
