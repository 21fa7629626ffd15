// Bundles the daemon and the command line into dist/. Node takes over half a millisecond for each module that it
// loads, in each thread, so this more than halves the time to start.
import { readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { dirname, join, relative } from "node:path";
import { fileURLToPath } from "node:url";
import { build } from "esbuild";

process.chdir(fileURLToPath(new URL(".", import.meta.url)));
const read = (file) => readFileSync(file, "utf8");

/** These load files or addons of their own, or are loaded only when needed. */
const UNBUNDLED = [
  "iconv-lite",
  "better-sqlite3",
  "piscina",
  "pino",
  "@jitl/*",
  "quickjs-emscripten-core",
  "sucrase",
  "imapflow",
  "nodemailer",
  "ws",
];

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
      const built = JSON.stringify(`#dist/${relative(".", path).replace(/\.ts$/, ".js")}`);
      return { contents: read(path).replaceAll("import.meta.url", `import.meta.resolve(${built})`), loader: "ts" };
    }),
};

/** The licences of the packages whose code is in the bundle. */
function licences({ inputs }) {
  const folders = new Set(
    Object.keys(inputs).flatMap((file) => /.*?node_modules\/(@[^/]+\/)?[^/]+/.exec(file)?.[0] ?? []),
  );
  return Array.from(folders, (folder) => {
    const { name, version, license } = JSON.parse(read(join(folder, "package.json")));
    const texts = readdirSync(folder).filter((file) => /^licen[cs]e/i.test(file));
    return [`${name} ${version} (${license})`, ...texts.map((file) => read(join(folder, file)).trim())].join("\n\n");
  }).join("\n\n\n");
}

rmSync("dist", { recursive: true, force: true });
const shared = { outdir: "dist", outbase: ".", bundle: true, format: "esm", target: "node20.19", logLevel: "warning" };
const { metafile } = await build({
  ...shared,
  // The crash tests wrap nnml in a back end of their own.
  entryPoints: [...new Set(["cli/main.ts", "app.ts", "backends/nnml/index.ts", ...workerModules()])],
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
  plugins: [ownUrls],
  metafile: true,
});
writeFileSync("dist/bundled-licences.txt", `${licences(metafile)}\n`);
await build({
  ...shared,
  entryPoints: ["client/client.ts", "backends/backend.ts", "daemon/scoring/scripts/published.ts"],
  platform: "neutral",
  packages: "external",
});
