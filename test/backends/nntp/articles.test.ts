import { setImmediate } from "node:timers/promises";
import { expect, test } from "vitest";
import { bytesOf, changesOf, signal } from "../../support/backend.ts";
import { connected, GROUP } from "./setup.ts";

const bodyOf = (bytes) => bytes.subarray(bytes.indexOf("\n\n") + 2);

test("dots and multibyte characters survive packets of one byte, and the next reply is in step", async () => {
  async function drip(socket, text) {
    for (const byte of text) await setImmediate(socket.write(byte, "latin1"));
  }
  let sending = Promise.resolve();
  const { news, backend, sync } = await connected();
  const body = ".\n..\n.hidden\nTrès 日本語\r.\n\n.\n";
  news.post(GROUP, "a", { body });
  news.add(GROUP, "b");
  const { articles } = await sync();
  news.script = (_, { socket, usual }) => {
    const text = usual();
    sending = sending.then(() => drip(socket, text));
    return "";
  };
  expect(String(bodyOf(await bytesOf(backend, GROUP, articles[0])))).toBe(body);
  expect(String(bodyOf(await bytesOf(backend, GROUP, articles[1])))).toBe("Words on b.\n");
});

test("every byte value and a very long line arrive intact", async () => {
  const { news, backend, sync } = await connected();
  const body = Buffer.concat([Buffer.from([...Array(256).keys()]), Buffer.alloc(3e6, "x"), Buffer.from("\n")]);
  news.post(GROUP, "a", { raw: Buffer.concat([Buffer.from("Message-ID: <a@example.org>\n\n"), body]) });
  expect(bodyOf(await bytesOf(backend, GROUP, (await sync()).articles[0])).equals(body)).toBe(true);
});

test("an article cancelled after its overview was read is gone, and the rest go on", async () => {
  const { news, backend, sync, heard } = await connected();
  news.add(GROUP, "a", "b");
  const { articles } = await sync();
  news.cancel("a");
  await expect(bytesOf(backend, GROUP, articles[0])).rejects.toMatchObject({ fault: "gone", wholeServer: false });
  expect(String(await bytesOf(backend, GROUP, articles[1]))).toContain("Words on b.");
  expect(heard(/^CAPABILITIES/)).toHaveLength(1);
});

test("an article whose overview has no Message-ID can be read", async () => {
  const { news, backend, sync } = await connected();
  news.post(GROUP, "a", { "Message-ID": null, To: "bo@example.org" });
  expect(String(await bytesOf(backend, GROUP, (await sync()).articles[0]))).toContain("Words on a.");
});

test("find gives a place only to a message of the group", async () => {
  const { news, backend, sync } = await connected({}, { firstFetch: 1 });
  news.add(`craft.tools,${GROUP}`, "parent");
  news.add("craft.tools", "elsewhere");
  news.add(GROUP, "child");
  await sync();
  const find = (name) => backend.find(GROUP, `<${name}@example.org>`, signal);
  expect((await find("parent")).place).toMatchObject({ number: 1, crosspost: "<parent@example.org>" });
  expect(await find("elsewhere")).toEqual({ raw: expect.toSatisfy((raw) => raw.includes("Words on elsewhere.")) });
  expect(await find("absent")).toBeNull();
});

test("a line break in an id or a group's name never makes a command", async () => {
  const { backend, heard } = await connected();
  expect(await backend.find(GROUP, "<a@example.org>\r\nPOST", signal)).toBeNull();
  await expect(changesOf(backend, `${GROUP}\r\nPOST`)).rejects.toMatchObject({ fault: "gone" });
  const article = { key: "0:1\r\nPOST", locator: null, messageId: "<a\nPOST>" };
  await expect(backend.article(GROUP, article, signal)).rejects.toMatchObject({ fault: "gone" });
  expect(heard(/POST/)).toEqual([]);
});
