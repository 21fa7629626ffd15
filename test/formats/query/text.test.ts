import fc from "fast-check";
import { expect, test } from "vitest";
import { indexableBody, searchableText } from "../../../formats/query/message-text.ts";
import { parseQuery } from "../../../formats/query/parse.ts";
import { wantedPhrases } from "../../../formats/query/query.ts";
import { snippetOf } from "../../../formats/query/snippet.ts";
import { indexable, wordsOf } from "../../../formats/query/words.ts";
import { message } from "../../support/messages.ts";

test.each([
  ["Céladon CE\u0301LADON İzmir", "celadon celadon izmir"],
  ["Straße Łódź Søren cœur", "strasse lodz soren coeur"],
  ["ΟΔΟΣ οδός ПЕЧЬ", "οδοσ οδοσ печь"],
  ["kiln™ it’s—hot\u00a0now snake_case", "kiln it s hot now snake case"],
  ["por\u00adcelain ﬁre ＫＩＬＮ", "porcelain fire kiln"],
  ["Linuxの釉薬が、ｶﾞｽ", "linux の 釉 薬 が ガ ス"],
  ["가마는 เตา", "가 마 는 เ ต า"],
  ["שָׁלוֹם हिन्दी hot🔥", "שלום हिन्दी hot 🔥"],
])("the words of %s", (text, words) => expect(wordsOf(text).join(" ")).toBe(words));

const multipart = (type, ...parts) => ({
  "Content-Type": `multipart/${type}; boundary=b`,
  body: `${parts.map((part) => `--b\n${part}\n`).join("")}--b--\n`,
});

test.each([
  [{ "Content-Type": "text/plain; charset=koi8-r", body: "\xd0\xc5\xde\xd8" }, "печь"],
  [{ "Content-Type": "text/plain;\n charset=koi8-r", body: "\xd0\xc5\xde\xd8" }, "печь"],
  [{ "Content-Transfer-Encoding": "quoted-printable", body: "ki=\nln" }, "kiln"],
  [{ "Content-Type": "text/html", body: "<style>p{}</style><p id=x>k<b>il</b>n</p><p>caf&eacute;" }, "kiln cafe"],
  [multipart("alternative", "\nstub", "Content-Type: text/html\n\n<p>whole"), "stub whole"],
  [multipart("mixed", "\nnote", "Content-Type: image/png; name=bowl.png\n\nbytes"), "note bowl png"],
])("the searchable text of a message: %#", (headers, words) => {
  const text = message("a", headers);
  for (const raw of [text, text.replaceAll("\n", "\r\n")])
    expect(wordsOf(searchableText(Buffer.from(raw, "latin1"))).join(" ")).toBe(words);
});

test.each([
  ["us-ascii", "Kiln", "Kiln"],
  ["utf-8", "caf\xc3\xa9", "cafe"],
  ["us-ascii", "\x1b$BF|K\\\x1b(B", " 日  本 "],
  ["utf-7", "caf+AOk-", "cafe"],
])("what is indexed of a plain message in %s: %j", (charset, body, indexed) => {
  const raw = Buffer.from(`Content-Type: text/plain; charset=${charset}\n\n${body}`, "latin1");
  expect([String(indexableBody(raw)), indexable(searchableText(raw))]).toEqual([indexed, indexed]);
});

test("a feed's entry has the searchable text that a full reading finds", () => {
  const scraps = ["<p>", "<!--", "&eacute;", "é", "\r\n", "\r", " ", "kiln", "\ufeff", "\x1b$B"];
  const html = fc.string({ unit: fc.constantFrom(...scraps) });
  const encodings = {
    "8bit": (text) => text,
    base64: (text, damage) => Buffer.from(text).toString("base64").replace(/.{8}/g, `$&${damage}\n`),
  };
  const agrees = (text, encoding, damage) => {
    const head = `Subject: a\nContent-Type: text/html; charset=utf-8\nContent-Transfer-Encoding: ${encoding}\n`;
    const read = (more) => searchableText(Buffer.from(`${head}${more}\n${encodings[encoding](text, damage)}`));
    expect(read("")).toBe(read("Content-Disposition: inline\n"));
  };
  const damage = fc.constantFrom("", "", "\r", "=", " a b", "-");
  fc.assert(fc.property(html, fc.constantFrom("8bit", "base64"), damage, agrees), { seed: 1, numRuns: 1000 });
});

const snippet = (text, query) => snippetOf(text, wantedPhrases(parseQuery(query)));
const marked = ({ text, matches }) => matches.map((place) => text.slice(...place));

test("a snippet marks the words as they were written", () => {
  const found = snippet(
    "😀 <b>Céladon</b>\n\nfire the\nkiln, 今日は釉薬の glazes dawn",
    'celadon "the kiln" kiln 釉薬 glaz* -dawn',
  );
  expect(found.text).toBe("😀 <b>Céladon</b> fire the kiln, 今日は釉薬の glazes dawn");
  expect(marked(found)).toEqual(["Céladon", "the kiln", "釉薬", "glazes"]);
});

test("a long text is cut between words, around the match or else at its start", () => {
  const text = `${"before ".repeat(99)}kiln${" after".repeat(99)}`;
  expect(snippet(text, "kiln").text).toMatch(/^…(before ){8}kiln( after){23}…$/);
  expect(snippet(text, "oven")).toEqual({ text: expect.stringMatching(/^(before ){27}before…$/), matches: [] });
});

test("a snippet is short and whole, and has its match, whatever is around it", () => {
  const around = fc.string({ unit: fc.constantFrom("😀", "釉", " ", "é", ".", "\n"), maxLength: 400, size: "max" });
  const holds = (before, after) => {
    const found = snippet(`${before}.kiln.${after}`, "kiln");
    expect([marked(found), found.text.length <= 202, /\p{Cs}/u.test(found.text)]).toEqual([["kiln"], true, false]);
  };
  fc.assert(fc.property(around, around, holds), { seed: 1 });
});
