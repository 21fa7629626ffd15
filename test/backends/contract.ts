import { describe, expect, test } from "vitest";
import { backendContext, bytesOf, changesOf, openBackend, signal } from "../support/backend.ts";

/**
 * What every back end must do. `prepare` makes a source with an empty group and gives:
 * - `options`, `group` and, if it needs one, `context`
 * - `add(...names)`, which puts in articles whose subjects are `On NAME` and whose text has `Words on NAME.`
 * - `remove(name)`, unless articles never leave the source
 * - `bytes(article)`, if the daemon has the bytes from elsewhere than the back end
 */
export function backendContract(title, type, prepare) {
  async function filled(...names) {
    const source = await prepare();
    const context = backendContext(source.context);
    const open = () => openBackend(type, source.options, context);
    await source.add(...names);
    const backend = open();
    const groups = await backend.groups(signal);
    return { ...source, open, backend, groups, first: await changesOf(backend, source.group) };
  }

  describe(`${title} keeps the back-end contract`, () => {
    test("it lists the group, and its articles in order under distinct keys", async () => {
      const { groups, group, first } = await filled("a", "b", "c");
      expect(groups.map(({ name }) => name)).toContain(group);
      expect(first.subjects).toEqual(["On a", "On b", "On c"]);
      expect(new Set(first.articles.map(({ key }) => key)).size).toBe(3);
      expect(first.problems).toEqual([]);
      for (const { cursor } of first.batches) expect(cursor).toBeTypeOf("string");
    });

    test("each article can be read, also by a new instance and all at once", async () => {
      const { open, group, first, bytes } = await filled("a", "b");
      const backend = open();
      const messages = await Promise.all(first.articles.map(bytes ?? ((article) => bytesOf(backend, group, article))));
      expect(messages.map((message) => /Words on \w/.exec(message)?.[0])).toEqual(["Words on a", "Words on b"]);
    });

    test("with nothing new, a cursor yields nothing", async () => {
      const { backend, group, first } = await filled("a", "b");
      expect(await changesOf(backend, group, first.cursor)).toMatchObject({ articles: [], gone: [], expired: [] });
    });

    test("a cursor yields only what is new, also after a restart", async () => {
      const { backend, open, add, group, first } = await filled("a", "b");
      await backend.close();
      await add("c");
      const second = await changesOf(open(), group, first.cursor);
      expect(second.subjects).toEqual(["On c"]);
      expect(first.articles.map(({ key }) => key)).not.toContain(second.articles[0].key);
    });

    test("a batch that was never stored comes again under the same keys", async () => {
      const { backend, add, group, first } = await filled("a");
      await add("b", "c");
      const lost = await changesOf(backend, group, first.cursor);
      const again = await changesOf(backend, group, first.cursor);
      expect(again.subjects).toEqual(["On b", "On c"]);
      expect(again.articles.map(({ key }) => key)).toEqual(lost.articles.map(({ key }) => key));
    });

    test("when one article leaves the source, the others keep their keys", async () => {
      const { backend, remove, group, first } = await filled("a", "b", "c");
      await remove?.("a");
      const { batches, articles, gone, expired } = await changesOf(backend, group, first.cursor);
      const relisted = batches.some((batch) => batch.startsListing);
      const held = (relisted ? articles : first.articles).map(({ key }) => key);
      const left = held.filter((key) => !gone.includes(key) && !expired.includes(key));
      expect(left).toEqual(first.articles.slice(remove ? 1 : 0).map(({ key }) => key));
      expect(batches.some((batch) => batch.endsListing)).toBe(relisted);
    });

    test("an unknown group is an error that names it", async () => {
      const { backend } = await filled("a");
      await expect(changesOf(backend, "no.such.group")).rejects.toMatchObject({
        name: "SourceError",
        message: expect.stringContaining("no.such.group"),
      });
    });

    test("an aborted signal stops a sync", async () => {
      const { backend, group } = await filled("a");
      const batches = backend.changes(group, null, AbortSignal.abort());
      await expect(batches[Symbol.asyncIterator]().next()).rejects.toThrow();
    });
  });
}
