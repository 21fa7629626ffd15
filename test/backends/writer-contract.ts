import { describe, expect, test } from "vitest";
import { backendContext, bytesOf, changesOf, openBackend, signal } from "../support/backend.ts";
import { message } from "../support/messages.ts";

const AWKWARD =
  "Café.\n\nFrom here on\n>From there\n.\n\u001f\n\nFrom ada@example.org Mon Mar  4 09:00:00 2024\nEnd.\n";

const incoming = (name, more) => ({ raw: Buffer.from(message(name, more)), marks: [] });
const refOf = ({ key, locator = null, overview }) => ({ key, locator, messageId: overview.messageId });

/** What every back end with a `writer` must do. `prepare` makes an empty store and gives its `options`. */
export function writerContract(title, type, prepare) {
  async function filled(...names) {
    const { options } = await prepare();
    const context = backendContext();
    const open = () => openBackend(type, options, context);
    const backend = open();
    await backend.writer.createGroup("kiln", signal);
    await backend.writer.accept(
      "kiln",
      names.map((name) => incoming(name)),
      signal,
    );
    const groups = async () => (await open().groups(signal)).map(({ name }) => name);
    const held = async (group) => {
      const fresh = open();
      await fresh.groups(signal);
      return changesOf(fresh, group);
    };
    return { backend, writer: backend.writer, groups, held };
  }

  describe(`${title} keeps the contract of writers`, () => {
    test("what it accepts comes back in order and whole, identical messages too", async () => {
      const { backend, writer, held } = await filled("a");
      const first = await changesOf(backend, "kiln");
      await writer.accept("kiln", [incoming("b", { body: AWKWARD.replace("\u001f\n", "") }), incoming("a")], signal);
      const second = await changesOf(backend, "kiln", first.cursor);
      expect(second.subjects.slice(-2)).toEqual(["On b", "On a"]);
      const text = (await bytesOf(backend, "kiln", second.articles.at(-2))).toString().replaceAll("\r\n", "\n");
      expect(text.slice(text.indexOf("\n\n") + 2)).toBe(AWKWARD.replace("\u001f\n", ""));
      expect((await held("kiln")).subjects).toEqual(["On a", "On b", "On a"]);
    });

    test("no message can end another or become two", async () => {
      const { writer, held } = await filled();
      await writer.accept(
        "kiln",
        [incoming("a", { body: `${AWKWARD}\u001f\f\n` }), incoming("b", { body: "No line end" }), incoming("c")],
        signal,
      );
      expect((await held("kiln")).subjects).toEqual(["On a", "On b", "On c"]);
    });

    test("it removes just what is named, and doing so twice is harmless", async () => {
      const { backend, writer, held } = await filled("a", "b", "b", "c");
      const doomed = [refOf((await changesOf(backend, "kiln")).articles[1])];
      await writer.remove("kiln", doomed, signal);
      await writer.remove("kiln", doomed, signal);
      expect((await held("kiln")).subjects).toEqual(["On a", "On b", "On c"]);
    });

    test("it replaces one message", async () => {
      const { backend, writer, held } = await filled("a", "b");
      await writer.replace("kiln", refOf((await changesOf(backend, "kiln")).articles[0]), incoming("z"), signal);
      expect((await held("kiln")).subjects.sort()).toEqual(["On b", "On z"]);
    });

    test("it creates, renames and deletes groups, and leaves the others alone", async () => {
      const { writer, groups, held } = await filled("a");
      await writer.createGroup("kiln", signal);
      await writer.createGroup("glaze", signal);
      await writer.accept("glaze", [incoming("b")], signal);
      await expect(writer.renameGroup("kiln", "glaze", signal)).rejects.toMatchObject({ name: "SourceError" });
      await writer.renameGroup("kiln", "wheel", signal);
      await writer.deleteGroup("glaze", signal);
      expect((await groups()).filter((name) => name.toLowerCase() !== "inbox")).toEqual(["wheel"]);
      expect((await held("wheel")).subjects).toEqual(["On a"]);
    });

    test.each(["../outside", "", "a\nb", "a\0b"])("it refuses the name %j", async (name) => {
      const { writer } = await filled();
      await expect(writer.createGroup(name, signal)).rejects.toMatchObject({ name: "SourceError" });
    });
  });
}
