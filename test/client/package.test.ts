import { execFile } from "node:child_process";
import { cpSync, mkdirSync, readFileSync, symlinkSync } from "node:fs";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { promisify } from "node:util";
import { build } from "esbuild";
import { expect, test } from "vitest";
import { BIN } from "../support/daemon.ts";
import { scratch, write } from "../support/scratch.ts";

const ROOT = fileURLToPath(new URL("../..", import.meta.url));

test("the manual's example has its types in an installed copy, and bundles for a browser", async () => {
  const project = scratch();
  const modules = join(project, "node_modules");
  mkdirSync(modules);
  cpSync(dirname(dirname(BIN)), join(modules, "tidings/dist"), { recursive: true });
  cpSync(join(ROOT, "package.json"), join(modules, "tidings/package.json"));
  for (const name of ["zod", "ws"]) symlinkSync(join(ROOT, "node_modules", name), join(modules, name));

  const [, example] = /```ts\n(import \{ Client[^]*?)```/.exec(readFileSync(join(ROOT, "docs/api.md"), "utf8"));
  const around = "declare const process: { env: Record<string, string> };\n// @ts-expect-error\nseq.length;\n";
  const file = write(join(project, "example.mts"), example + around);
  const options = ["--noEmit", "--strict", "--module", "nodenext", "--target", "es2022"];
  await promisify(execFile)(join(ROOT, "node_modules/.bin/tsc"), [...options, file], { cwd: project });

  const { outputFiles } = await build({ entryPoints: [file], bundle: true, minify: true, format: "esm", write: false });
  expect(outputFiles[0].contents.length).toBeLessThan(20_000);
});
