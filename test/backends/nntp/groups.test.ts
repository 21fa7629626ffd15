import { expect, test } from "vitest";
import { signal } from "../../support/backend.ts";
import { reply } from "../../support/news-server.ts";
import { connected, GROUP, names } from "./setup.ts";

async function longList(settings = {}) {
  const source = await connected(settings);
  for (const name of names(3000)) source.news.group(name, { created: 0 });
  await source.backend.groups(signal);
  return source;
}

test("groups come with descriptions and estimates, subscribed by wildmat", async () => {
  const { news, backend } = await connected({}, { subscribe: ["craft.*", "!*.tools"] });
  news.add(GROUP, "a", "b");
  news.group(GROUP, { description: "T\xf6pfern" });
  news.group("craft.tools", { marks: "0 0 0", description: "?" });
  expect(await backend.groups(signal)).toEqual([
    { name: GROUP, description: "Töpfern", estimate: 2, subscribe: true },
    { name: "craft.tools", estimate: 0, subscribe: false },
  ]);
});

test("a server that knows only a bare LIST is listed", async () => {
  const { backend } = await connected({
    script: (command) => (command.startsWith("LIST ") ? reply("501 no") : undefined),
  });
  expect(await backend.groups(signal)).toMatchObject([{ name: GROUP }]);
});

test("a long list is read once a day, yet a new group shows at once", async () => {
  const { news, backend, heard, clock } = await longList();
  news.group("craft.new", { description: "Fresh" });
  expect((await backend.groups(signal)).at(-1)).toMatchObject({ name: "craft.new", description: "Fresh" });
  expect(heard(/^LIST (ACTIVE|NEWSGROUPS)$/)).toHaveLength(2);
  news.groups.delete("n1");
  clock.time += 86_400_000;
  expect(await backend.groups(signal)).toHaveLength(3001);
});

test("a new group shows on a server without NEWGROUPS", async () => {
  const { news, backend } = await longList({ lacks: ["NEWGROUPS"] });
  news.group("craft.new");
  expect((await backend.groups(signal)).at(-1).name).toBe("craft.new");
});
