import { readdirSync } from "node:fs";
import js from "@eslint/js";
import { defineConfig } from "eslint/config";
import { createTypeScriptImportResolver } from "eslint-import-resolver-typescript";
import imports from "eslint-plugin-import-x";
import globals from "globals";
import typescript from "typescript-eslint";

/** A folder of src may import only from those after it. */
const LAYERS = [
  "cli",
  "api",
  "web",
  "client",
  "jobs",
  "engine",
  "methods",
  "techniques",
  "samplers",
  "method-runtime",
  "models",
  "data",
  "stats",
  "platform",
];
const SERVICE_PACKAGES = ["bullmq", "ioredis", "fastify", "@fastify/*", "prom-client", "node:http"];

/** TypeScript's parser refuses a decorator on a function, so the linter sees spaces in its place. */
const withoutDecorators = {
  meta: { name: "without-decorators" },
  preprocess: (text) => [
    text.replace(/(?<=^ *)@(inline|lazy|unsafe)\b/gm, (decorator) => " ".repeat(decorator.length)),
  ],
  postprocess: (messages) => messages.flat(),
};

const importDirection = LAYERS.slice(1).map((layer, i) => {
  const above = LAYERS.slice(0, i + 1);
  const patterns = [
    { regex: `^(\\.\\./)+(${above.join("|")})/`, message: `Imports point one way: ${LAYERS.join(" → ")}.` },
    ...(above.includes("jobs")
      ? [{ group: SERVICE_PACKAGES, message: "Nothing below jobs knows of Redis or HTTP." }]
      : []),
  ];
  return { files: [`src/${layer}/**`], rules: { "no-restricted-imports": ["error", { patterns }] } };
});

const FAMILIES = readdirSync(new URL("src/methods", import.meta.url), { withFileTypes: true })
  .filter((entry) => entry.isDirectory())
  .map(({ name }) => name);

const familiesApart = FAMILIES.map((family) => ({
  target: `./src/methods/${family}`,
  from: "./src/methods",
  except: [`./${family}`],
  message: "Families stand apart. Move what they share to src/techniques, or run the method through the scope.",
}));

export default defineConfig(
  { ignores: ["dist/", ".posterity/", "src/client/generated/"] },
  js.configs.recommended,
  typescript.configs.recommended,
  {
    languageOptions: { globals: globals.node },
    rules: {
      eqeqeq: "error",
      "@typescript-eslint/no-unused-vars": ["error", { argsIgnorePattern: "^_", varsIgnorePattern: "^_" }],
    },
  },
  {
    files: ["{src,workers,scripts,bench,validation}/**/*.{ts,tsx}"],
    extends: [typescript.configs.recommendedTypeChecked],
    languageOptions: { parserOptions: { projectService: true, tsconfigRootDir: import.meta.dirname } },
    rules: {
      "@typescript-eslint/explicit-function-return-type": ["error", { allowExpressions: true }],
      "@typescript-eslint/no-non-null-assertion": "error",
      "@typescript-eslint/switch-exhaustiveness-check": ["error", { considerDefaultExhaustiveForUnions: true }],
    },
  },
  {
    // The types of details are inferred from their schemas.
    files: ["src/{methods/*,samplers,techniques}/details.ts"],
    rules: { "@typescript-eslint/explicit-function-return-type": "off" },
  },
  importDirection,
  {
    files: ["src/**/*.{ts,tsx}"],
    plugins: { "import-x": imports },
    settings: {
      "import-x/extensions": [".ts", ".tsx"],
      "import-x/resolver-next": [createTypeScriptImportResolver()],
    },
    rules: {
      "import-x/no-cycle": ["error", { ignoreExternal: true }],
      "import-x/no-restricted-paths": ["error", { basePath: import.meta.dirname, zones: familiesApart }],
    },
  },
  {
    // A method is replayed after a crash, so nothing in it may differ between two runs.
    files: ["src/{methods,techniques,samplers}/**"],
    rules: {
      "no-restricted-globals": ["error", "Date", "performance"],
      "no-restricted-properties": [
        "error",
        { object: "Math", property: "random", message: "Use scope.random or a stream of the task's key." },
        { object: "Promise", property: "all", message: "Use scope.all." },
      ],
    },
  },
  {
    // AssemblyScript has 64-bit literals, decorators on functions, no === and signatures fixed by the binary interface.
    files: ["assembly/**/*.ts", "examples/**/model.ts"],
    processor: withoutDecorators,
    rules: {
      eqeqeq: "off",
      "no-loss-of-precision": "off",
      "@typescript-eslint/ban-ts-comment": "off",
      "@typescript-eslint/no-namespace": "off",
      "@typescript-eslint/no-unused-vars": ["error", { args: "none" }],
    },
  },
);
