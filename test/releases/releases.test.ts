import { cpSync, readdirSync, readFileSync, renameSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { gunzipSync } from "node:zlib";
import { expect, test } from "vitest";
import { version } from "../../config/version.ts";
import { daemonWithSources, stateOf } from "../support/rich-state.ts";

const here = fileURLToPath(new URL(".", import.meta.url));
const releases = readdirSync(here).filter((name) => /^\d/.test(name));

test('this release has its data folder, which "npm run release-data" writes', () => {
  expect(releases).toContain(version);
});

test.each(releases)("the data folder of release %s opens whole, and goes on", async (release) => {
  const { token, seq, state } = JSON.parse(readFileSync(join(here, release, "expected.json"), "utf8"));
  const { daemon, news, smtp } = await daemonWithSources();
  cpSync(join(here, release, "home"), daemon.home, { recursive: true });
  for (const name of readdirSync(daemon.dataDir).filter((each) => each.endsWith(".gz"))) {
    const file = join(daemon.dataDir, name);
    writeFileSync(file, gunzipSync(readFileSync(file)));
    renameSync(file, file.slice(0, -3));
  }
  await daemon.start();
  expect(await stateOf(daemon)).toEqual(state);
  expect((await daemon.get(`/changes?since=${seq - 1}`)).changes[0].seq).toBe(seq);
  expect((await daemon.request("GET", "/v1/groups", { headers: { authorization: `Bearer ${token}` } })).status).toBe(
    200,
  );

  expect((await daemon.sync()).errors).toEqual([]);
  expect(await stateOf(daemon)).toEqual(state);
  news.add("craft.pottery", "slip");
  await daemon.sync();
  expect((await daemon.articles("news:craft.pottery")).at(-1)).toMatchObject({
    number: 4,
    subject: "On slip",
    marks: [],
  });
  await daemon.post("/undo");
  expect((await daemon.article("feeds:kiln", 1)).marks).toEqual([]);
  for (const { id } of state.drafts) await daemon.post(`/drafts/${id}/send`);
  expect(smtp.taken.map(({ to }) => to)).toEqual([["ada@example.org"], ["bea@example.org"]]);
  const { findings } = JSON.parse((await daemon.cli("doctor", "--json")).stdout);
  expect(findings.filter(({ level, subject }) => level === "problem" && subject !== "data folder")).toEqual([]);
});
