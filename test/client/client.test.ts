import { expect, test } from "vitest";
import { Client } from "../../client/client.ts";
import { at, Daemon, TOKEN } from "../support/daemon.ts";
import { message, nnml } from "../support/messages.ts";

const servers = () => ({ mail: nnml({ talk: ["a", "b", "c"].map((name) => message(name)) }) });

test("lists are paged through, and the event stream goes on where it was after a restart", async () => {
  const config = { servers: servers() };
  const daemon = await Daemon.synced(config.servers);
  const client = new Client({ url: daemon.url, token: TOKEN });
  const subjects = [];
  for await (const { subject } of client.articles("mail:talk", { limit: 2 })) subjects.push(subject);
  expect(subjects).toEqual(["On a", "On b", "On c"]);

  const [heard, stop] = [[], new AbortController()];
  const following = (async () => {
    for await (const frame of client.events({ signal: stop.signal }))
      heard.push(frame.type === "marks" ? frame.articles : frame.type);
  })();
  await expect.poll(() => heard).toContain("hello");
  await client.mark("mail:talk", { articles: "1", add: ["read"] });
  await expect.poll(() => heard).toContain("1");

  // The second mark is set on another port, where the stream cannot hear it as it happens.
  const listen = new URL(daemon.url).host;
  await daemon.restart();
  await daemon.mark("mail:talk", 2, ["read"]);
  daemon.configure({ ...config, listen });
  await daemon.restart();
  await daemon.mark("mail:talk", 3, ["read"]);
  await expect.poll(() => heard.filter((each) => /\d/.test(each))).toEqual(["1", "2", "3"]);
  expect(heard).toContain("disconnected");
  stop.abort();
  await following;
});

test("a read-only token reads and follows, changes nothing, and ends when it is revoked", async () => {
  const daemon = await Daemon.synced(servers());
  const token = (await daemon.cli("token", "add", "panel")).stdout.trim();
  const client = new Client({ url: daemon.url, token });
  expect((await client.article("mail:talk", 1)).subject).toBe("On a");
  await expect(client.mark("mail:talk", { articles: "1", add: ["read"] })).rejects.toMatchObject({ status: 403 });
  await expect(client.tokens.signInLink()).rejects.toMatchObject({ status: 403 });
  expect((await daemon.get(at("mail:talk"))).unread).toBe(3);
  expect((await daemon.cli("token", "list")).stdout).toMatch(/^panel /);

  const revokeAndListen = async () => {
    for await (const { type } of client.events()) if (type === "hello") await daemon.cli("token", "revoke", "panel");
  };
  await expect(revokeAndListen()).rejects.toMatchObject({ status: 401 });
});

test("a ticket signs in once", async () => {
  const daemon = await new Daemon().start();
  const stranger = new Client({ url: daemon.url, token: "" });
  const { ticket } = await daemon.post("/tickets");
  expect(await stranger.tokens.redeem(ticket)).toEqual({ token: TOKEN });
  await expect(stranger.tokens.redeem(ticket)).rejects.toMatchObject({ status: 401 });
});
