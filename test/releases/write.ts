// `npm run release-data` runs this. It saves the home of a daemon of this release, for releases.test.ts to open.
import { readdirSync, readFileSync, rmSync, statSync } from "node:fs";
import { tmpdir } from "node:os";
import { basename, join } from "node:path";
import { fileURLToPath } from "node:url";
import { gzipSync } from "node:zlib";
import { expect, test } from "vitest";
import { version } from "../../config/version.ts";
import { richDaemon, stateOf } from "../support/rich-state.ts";
import { write } from "../support/scratch.ts";

test(`writes test/releases/${version}`, async () => {
  const { daemon, token } = await richDaemon();
  const state = await stateOf(daemon);
  const { seq } = await daemon.get("/status");
  await daemon.stop();

  const folder = fileURLToPath(new URL(version, import.meta.url));
  rmSync(folder, { recursive: true, force: true });
  write(join(folder, "expected.json"), `${JSON.stringify({ token, seq, state }, null, 2)}\n`);
  for (const name of readdirSync(daemon.home, { recursive: true, encoding: "utf8" })) {
    const file = join(daemon.home, name);
    if (statSync(file).isDirectory() || file === daemon.configFile || name.endsWith("-shm")) continue;
    const bytes = readFileSync(file);
    for (const place of [`${tmpdir()}/`, basename(daemon.home), process.cwd()])
      expect(bytes.includes(place), `${name} names ${place}`).toBe(false);
    // A database is mostly empty pages.
    if (/\.db(-wal)?$/.test(name)) write(join(folder, "home", `${name}.gz`), gzipSync(bytes, { level: 9 }));
    else write(join(folder, "home", name), bytes);
  }
});
