import { existsSync, readFileSync, rmSync, statSync, truncateSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { at, Daemon } from "../../support/daemon.ts";
import { message, nnml } from "../../support/messages.ts";
import { draftsOf, richDaemon, stateOf } from "../../support/rich-state.ts";
import { write } from "../../support/scratch.ts";
import { newsrcFile, summary } from "../setup.ts";
import { databaseOf, doctor, enlarge, ruin, setAside, withDatabase } from "./setup.ts";

const noticesOf = async (daemon) => (await daemon.get("/status")).storage.notices;

async function stoppedWithMark() {
  const daemon = await Daemon.synced({ mail: nnml({ talk: [message("a"), message("b")] }) });
  await daemon.mark("mail:talk", 2, ["tick"]);
  await daemon.stop();
  return daemon;
}

test.each([
  ["is no database", (file) => write(file, "Not a database. ".repeat(100))],
  ["is cut short", (file) => truncateSync(file, statSync(file).size / 2)],
  ["has a bad page", (file) => ruin(file, "articles")],
  ["is empty beside its log", (file) => [write(file, ""), write(`${file}-wal`, "A log")]],
])("a file that %s is set aside as it is, and the marks come from newsrc.json", async (_, spoil) => {
  const daemon = await stoppedWithMark();
  spoil(databaseOf(daemon));
  const bytes = readFileSync(databaseOf(daemon));
  await (await daemon.start()).sync();
  expect(await summary(daemon, "mail:talk")).toEqual(["1 a", "2 b tick"]);
  const [folder] = setAside(daemon);
  expect(readFileSync(join(folder, "tidings.db")).equals(bytes)).toBe(true);
  const [notice] = await noticesOf(daemon);
  expect(notice).toMatch(new RegExp(`set aside in ${folder}.*from newsrc.json.*tidings restore`));
  expect(daemon.log).toContain(folder);
});

test("damage that a request runs into is mended while the daemon runs, and nothing is lost with an index", async () => {
  const { daemon } = await richDaemon();
  const before = await stateOf(daemon);
  await daemon.stop();
  enlarge(databaseOf(daemon));
  ruin(databaseOf(daemon), "articlesByDate");
  await (await daemon.start()).idle();
  const { status, json } = await daemon.reopening(() =>
    daemon.request("GET", `/v1${at("feeds:kiln", "/articles?sort=date")}`),
  );
  expect([status, json.detail]).toEqual([503, expect.stringMatching(/tidings\.db is damaged.*set aside/)]);
  expect(await stateOf(daemon)).toEqual(before);
  expect((await daemon.cli("status")).stdout).toMatch(/set aside in .*could still be read/);
  expect(await doctor(daemon)).toEqual({ status: 1, problems: [expect.stringMatching(/Delete .*NOTICE\.txt/)] });
  rmSync(join(setAside(daemon)[0], "NOTICE.txt"));
  expect(await noticesOf(daemon)).toEqual([]);
});

test("when articles are lost, drafts and tokens are still rescued, and a damaged database is not backed up", async () => {
  const { daemon } = await richDaemon();
  const drafts = await draftsOf(daemon);
  await daemon.stop();
  ruin(databaseOf(daemon), "bodies");
  expect((await daemon.cli("backup", "backup")).stderr).toMatch(/is damaged\. Run "tidings doctor"/);
  expect(existsSync(join(daemon.home, "backup"))).toBe(false);
  expect((await doctor(daemon)).problems).toEqual([expect.stringMatching(/^database: .*damaged.*doctor --repair/)]);
  expect((await doctor(daemon, "--repair")).problems).toEqual([expect.stringMatching(/Drafts were rescued/)]);
  await (await daemon.start()).sync();
  expect(await draftsOf(daemon)).toEqual(drafts.map((draft) => ({ ...draft, state: "draft" })));
  expect((await daemon.get("/tokens")).tokens).toMatchObject([{ name: "dashboard" }]);
  expect(await summary(daemon, "mail:kept")).toEqual(["1 céladon label:très bien read"]);
});

test.each([
  ["a draft", `INSERT INTO drafts VALUES (1, 'queued', 0, '{"bod')`],
  ["a group", "UPDATE groups SET parameters = '{\"bod'"],
])("garbled text in %s does not keep the rest from being rescued", async (_, garble) => {
  const daemon = await stoppedWithMark();
  withDatabase(databaseOf(daemon), (database) => database.exec(garble));
  ruin(databaseOf(daemon), "articlesByDate");
  await (await daemon.start()).sync();
  expect(await summary(daemon, "mail:talk")).toEqual(["1 a", "2 b tick"]);
  expect(await noticesOf(daemon)).toEqual([expect.stringContaining("from newsrc.json")]);
});

test("counts and ranges that do not agree with their rows are found, and repaired in a running daemon", async () => {
  const daemon = await stoppedWithMark();
  const spoil = "UPDATE groups SET unread = 7; DELETE FROM markSpans; DELETE FROM threads";
  withDatabase(databaseOf(daemon), (database) => database.exec(spoil));
  await daemon.start();
  expect((await doctor(daemon)).problems).toEqual([
    expect.stringMatching(/mail:talk counts 7 unread of 2, but holds 2 of 2\..*ranges.*Threads.*: 2/),
  ]);
  await daemon.reopening(() => doctor(daemon, "--repair"));
  expect(await daemon.group("mail:talk")).toMatchObject({ unread: 2, marks: { tick: "2" } });
  expect(await daemon.threads("mail:talk")).toHaveLength(2);
});

test("with newsrc.json damaged too, the daemon does not start, and leaves both as they are", async () => {
  const daemon = await stoppedWithMark();
  const files = [
    write(databaseOf(daemon), "Rubbish. ".repeat(100)),
    write(newsrcFile(daemon), "Rubbish. ".repeat(100)),
  ];
  await expect(daemon.start()).rejects.toThrow(/newsrc\.json cannot be restored.*Mend it/s);
  for (const file of files) expect(readFileSync(file, "utf8")).toBe("Rubbish. ".repeat(100));
});
