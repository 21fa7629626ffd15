import { expect, test } from "vitest";
import { at, Daemon } from "../support/daemon.ts";
import { message, nnml } from "../support/messages.ts";
import { newsServer } from "../support/news-server.ts";

const ids = async (daemon, query = "") => (await daemon.list(`/groups?${query}`, "groups", 2)).map(({ id }) => id);
const topic = (path) => `/topics/${encodeURIComponent(path)}`;

test("levels decide which groups are listed and fetched", async () => {
  const news = await newsServer();
  news.add("craft.kiln", "a");
  news.add("craft.glaze", "b");
  news.add("misc", "c");
  news.group("misc", { description: "All the Rest" });
  const daemon = await Daemon.synced({ news: { ...news.config, subscribe: ["craft.*"] } });
  expect(await ids(daemon)).toEqual(["news:craft.glaze", "news:craft.kiln"]);
  expect(await ids(daemon, "level=1-9&q=the+rest")).toEqual(["news:misc"]);
  expect(await ids(daemon, "server=other")).toEqual([]);
  expect(await daemon.group("news:misc")).toMatchObject({ level: 9, total: 0 });
  expect(await daemon.get(at("news:misc", "?ranges=false"))).not.toHaveProperty("read");

  await daemon.patch(at("news:misc"), { level: 1 });
  await expect.poll(() => daemon.group("news:misc")).toMatchObject({ total: 1 });
  await daemon.patch(at("news:craft.kiln"), { level: 6 });
  news.add("craft.kiln", "d");
  await daemon.sync();
  expect(await daemon.group("news:craft.kiln")).toMatchObject({ level: 6, total: 1 });
  expect(await ids(daemon, "level=1,6")).toEqual(["news:craft.kiln", "news:misc"]);

  news.add("just.made", "e");
  expect(await daemon.patch(at("news:just.made"), { level: 3 })).toMatchObject({ name: "just.made" });
  await expect(daemon.patch(at("news:never"), { level: 3 })).rejects.toMatchObject({ status: 404 });
});

test("topics nest, move and go, and groups inherit their parameters", async () => {
  const daemon = await Daemon.synced({ mail: nnml({ a: [message("a")], b: [message("b")] }) });
  const paths = async () => (await daemon.list("/topics", "topics", 2)).map(({ path }) => path);
  await daemon.post("/topics", { path: "Mail", parameters: { sort: "date", colour: "red" } });
  await daemon.patch(at("mail:a"), { topic: "Mail/Lists/Craft", parameters: { colour: "blue", own: [1] } });
  await daemon.patch(at("mail:b"), { topic: "Mailbag" });
  await daemon.patch(topic("Mail/Lists"), { parameters: { sort: "from" } });
  expect(await paths()).toEqual(["Mail", "Mail/Lists", "Mail/Lists/Craft", "Mailbag"]);
  expect(await ids(daemon, "topic=Mail")).toEqual(["mail:a"]);
  expect((await daemon.group("mail:a")).parameters).toEqual({ sort: "from", colour: "blue", own: [1] });
  const cleared = await daemon.patch(at("mail:a"), { parameters: { colour: null } });
  expect([cleared.parameters.colour, cleared.ownParameters]).toEqual(["red", { own: [1] }]);

  await expect(daemon.post("/topics", { path: "Mail" })).rejects.toMatchObject({ status: 409 });
  await expect(daemon.patch(topic("Mail"), { path: "Mailbag" })).rejects.toMatchObject({ status: 409 });
  await expect(daemon.patch(topic("Mail"), { path: "Mail/In" })).rejects.toMatchObject({ status: 400 });
  await expect(daemon.patch(topic("None"), {})).rejects.toMatchObject({ status: 404 });

  await daemon.patch(topic("Mail/Lists"), { path: "Bücher/100%" });
  await daemon.patch(topic("Bücher"), { position: 1 });
  expect(await paths()).toEqual(["Bücher", "Bücher/100%", "Bücher/100%/Craft", "Mail", "Mailbag"]);
  expect((await daemon.group("mail:a")).parameters).toEqual({ sort: "from", own: [1] });

  await daemon.call("DELETE", topic("Bücher/100%"));
  await daemon.call("DELETE", topic("Mailbag"));
  await daemon.restart();
  expect(await paths()).toEqual(["Bücher", "Bücher/Craft", "Mail"]);
  expect((await daemon.get("/groups")).groups.map((group) => group.topic)).toEqual(["Bücher/Craft", null]);
});

test("a reload applies good servers, refuses bad ones, and loses no marks", async () => {
  const [mail, more] = [nnml({ inbox: [message("a")] }), nnml({ inbox: [message("b")] })];
  const daemon = await Daemon.synced({ mail });
  const reload = (servers) => {
    daemon.configure({ servers });
    return daemon.post("/config/reload");
  };
  await daemon.mark("mail:inbox", 1, ["read"]);
  await expect(daemon.call("DELETE", at("mail:inbox"))).rejects.toMatchObject({ status: 409 });
  await expect(reload({ more: { ...more, colour: 1 } })).rejects.toThrow(/400 .*line \d+: servers.more.colour/);
  expect((await daemon.article("mail:inbox", 1)).text).toBe("Words on a.\n");

  expect(Object.keys((await reload({ more })).servers)).toEqual(["more"]);
  await expect.poll(() => ids(daemon)).toEqual(["mail:inbox", "more:inbox"]);
  expect((await daemon.group("mail:inbox")).error).toContain("no longer in the configuration");
  await reload({ mail });
  await daemon.sync();
  expect(await daemon.group("mail:inbox")).toMatchObject({ read: "1", total: 1, error: null });
  await daemon.call("DELETE", at("more:inbox"));
  expect(await ids(daemon)).toEqual(["mail:inbox"]);
});
