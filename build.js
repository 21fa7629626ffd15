// Bundles the daemon and the command line into dist/. Node takes over half a millisecond for each module that it
// loads, in each thread, so this more than halves the time to start.
import { readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { dirname, join, relative } from "node:path";
import { fileURLToPath } from "node:url";
import { build } from "esbuild";

process.chdir(fileURLToPath(new URL(".", import.meta.url)));
const read = (file) => readFileSync(file, "utf8");
const builtName = (file) => `#dist/${file.replace(/\.ts$/, ".js")}`;

/** These load files or addons of their own, or are loaded only when needed. */
const UNBUNDLED = ["iconv-lite", "@jitl/*", "quickjs-emscripten-core", "sucrase", "imapflow", "nodemailer"];

/** These stay outside too. To import one, Node would first scan its source for exports, so they are required. */
const required = {
  name: "required",
  setup(bundler) {
    bundler.onResolve({ filter: /^(better-sqlite3|piscina|ws)$/ }, ({ path, namespace }) =>
      namespace === "required" ? { path, external: true } : { path, namespace: "required" },
    );
    bundler.onLoad({ filter: /./, namespace: "required" }, ({ path }) => ({
      contents: `module.exports = require("${path}");`,
    }));
  },
};

/** The modules that workers run, which the code names with `new URL`. */
function workerModules() {
  const sources = ["backends", "daemon"].flatMap((top) =>
    readdirSync(top, { recursive: true }).flatMap((name) => (name.endsWith(".ts") ? join(top, name) : [])),
  );
  return sources.flatMap((file) =>
    Array.from(read(file).matchAll(/new URL\("([^"]+)\.js", import\.meta\.url\)/g), ([, name]) =>
      join(dirname(file), `${name}.ts`),
    ),
  );
}

/** Wherever a module's code ends up, its `import.meta.url` stays what it would be without bundling. */
const ownUrls = {
  name: "own-urls",
  setup: (bundler) =>
    bundler.onLoad({ filter: /\.ts$/ }, ({ path }) => {
      const built = JSON.stringify(builtName(relative(".", path)));
      return { contents: read(path).replaceAll("import.meta.url", `import.meta.resolve(${built})`), loader: "ts" };
    }),
};

/** Leaves out what is imported only when needed, and adds it to `entries`. */
const leaveLazy = (entries) => ({
  name: "leave-lazy",
  setup: (bundler) =>
    bundler.onResolve({ filter: /\.ts$/ }, ({ kind, path, resolveDir }) => {
      if (kind !== "dynamic-import") return undefined;
      const file = relative(".", join(resolveDir, path));
      entries.add(file);
      return { path: builtName(file), external: true };
    }),
});

/** The licences of the packages whose code is in the bundle. */
function licences(files) {
  const folders = new Set(files.flatMap((file) => /.*?node_modules\/(@[^/]+\/)?[^/]+/.exec(file)?.[0] ?? []));
  return Array.from(folders, (folder) => {
    const { name, version, license } = JSON.parse(read(join(folder, "package.json")));
    const texts = readdirSync(folder).filter((file) => /^licen[cs]e/i.test(file));
    return [`${name} ${version} (${license})`, ...texts.map((file) => read(join(folder, file)).trim())].join("\n\n");
  }).join("\n\n\n");
}

rmSync("dist", { recursive: true, force: true });
const shared = { outdir: "dist", outbase: ".", bundle: true, format: "esm", target: "node20.19", logLevel: "warning" };
const forNode = {
  ...shared,
  platform: "node",
  splitting: true,
  minifyWhitespace: true,
  lineLimit: 200,
  chunkNames: "chunks/[name]-[hash]",
  external: UNBUNDLED,
  // CommonJS packages require Node's own modules.
  banner: {
    js: 'import { createRequire as requireAt } from "node:module"; const require = requireAt(import.meta.url);',
  },
  plugins: [required, ownUrls],
  metafile: true,
};
// The crash tests wrap nnml in a back end of their own.
const entries = new Set(["backends/nnml/index.ts"]);
// Each set of entries that shares some code makes one more chunk to load, so the three are built apart.
const builds = [
  await build({
    ...forNode,
    entryPoints: ["cli/main.ts"],
    splitting: false,
    minifySyntax: true,
    plugins: [required, ownUrls, leaveLazy(entries)],
  }),
  await build({ ...forNode, entryPoints: [...entries] }),
  await build({ ...forNode, entryPoints: [...new Set(workerModules())], chunkNames: "chunks/worker-[hash]" }),
];
writeFileSync(
  "dist/bundled-licences.txt",
  `${licences(builds.flatMap(({ metafile }) => Object.keys(metafile.inputs)))}\n`,
);
await build({
  ...shared,
  entryPoints: ["client/client.ts", "backends/backend.ts", "daemon/scoring/scripts/published.ts"],
  platform: "neutral",
  packages: "external",
});
