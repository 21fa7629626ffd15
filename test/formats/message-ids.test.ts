import { expect, test } from "vitest";
import { limits } from "../../formats/limits.ts";
import { parseAncestors, parseMessageId } from "../../formats/message-ids.ts";

test.each([
  ["<A@x> (added by postmaster@x)", "<A@x>"],
  ["<<a@x>>", "<a@x>"],
  ["<long @x>", "<long@x>"],
  ["a@x", "<a@x>"],
  ["<a@x", "<a@x>"],
  ["Mailer 17", "<Mailer17>"],
  ["(added by postmaster@x)", undefined],
  ["< >", undefined],
  ["", undefined],
])("the id in %j is %s", (header, id) => {
  expect(parseMessageId(header)).toBe(id);
});

test.each([
  ["<a@x><b@x>, <c@ x> (third) and more", "", ["<a@x>", "<b@x>", "<c@x>"]],
  ["<a@x> <b@x> <b@x>", "<c@x>", ["<a@x>", "<b@x>"]],
  ["<a@x> <b@", "", ["<a@x>"]],
  ["<a@x> <b@", "<b@x>", ["<a@x>", "<b@x>"]],
  ["<a@ <b@x>", "", ["<b@x>"]],
  ["a@x b@x", "", ["<a@x>", "<b@x>"]],
  ["", "a@x", ["<a@x>"]],
  ["", "<a@x> (sent by <ada@x>)", ["<a@x>"]],
  ["", "<a@x>; from <ada@x> on Friday", ["<a@x>"]],
  ["", 'Message from Ada <ada@x> of "Friday" <a@x>', ["<a@x>"]],
  ["", "Message from Ada of Friday <a@x>", ["<a@x>"]],
  ["", "<ada@x> wrote in <a@x>", ["<a@x>"]],
  ["", "note from ada@x of last week", []],
])("References %j and In-Reply-To %j", (references, inReplyTo, ancestors) => {
  expect(parseAncestors(references, inReplyTo)).toEqual(ancestors);
});

test("a long chain keeps its root and its nearest ancestors", () => {
  const ids = Array.from({ length: 5000 }, (_, number) => `<${number}@x>`);
  expect(parseAncestors(ids.join(" "), "")).toEqual([ids[0], ...ids.slice(1 - limits.references)]);
});
