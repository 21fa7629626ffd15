// Bundles the web reader into dist/web, from where the daemon serves it.
import { fileURLToPath } from "node:url";
import { build } from "esbuild";

await build({
  absWorkingDir: fileURLToPath(new URL(".", import.meta.url)),
  entryPoints: {
    index: "index.html",
    icon: "icon.svg",
    app: "main.tsx",
    reader: "styles/reader.css",
    frame: "styles/frame.css",
  },
  loader: { ".html": "copy", ".svg": "copy" },
  outdir: "../dist/web",
  bundle: true,
  minify: true,
  format: "esm",
  target: ["chrome110", "firefox115", "safari16.4"],
  logLevel: "warning",
});
