import fc from "fast-check";
import { expect, test } from "vitest";
import { limits } from "../../../formats/limits.ts";
import { decode, multipart, part } from "./samples.ts";

const page = (html, remoteImages = false) => decode(part("text/html", html), remoteImages);
const link = (href) => `<a href="${href}" rel="noopener noreferrer">a</a>`;

test.each([
  ['<p onclick="go()" style="color:red" class="c" id="i">a</p><script>go("<p>")</script>', "<p>a</p>"],
  ["<!DOCTYPE html><html><head><title>T</title><style>p{}</style></head><body background=x>a<!-- b -->", "a"],
  ['<form action="https://example.org"><input name=a><button>a</button></form>', "a"],
  [
    '<iframe src="https://example.org"></iframe><video poster="https://example.org/a"></video><svg onload=go()>a</svg>',
    "a",
  ],
  [
    '<a href=" jav&#x09;ascript:go()">a</a><a href="data:text/html,x">b</a><a href="/v1/groups">c</a>',
    "<a>a</a><a>b</a><a>c</a>",
  ],
  ['<A HREF=HTTPS://example.org target=_top rel=opener ping="https://example.org">a</A>', link("https://example.org/")],
  ["<a href='mailto:ada@example.org'>a</a>", link("mailto:ada@example.org")],
  ['<img src="data:image/svg+xml;base64,AAAA" alt="a > b">', "a > b"],
  ["<ul><li>a<li>b<p>c</ul>1 < 2", "<ul><li>a</li><li>b<p>c</p></li></ul>1 &#x3C; 2"],
  ["<b><table><tr><td>a</b><td>b</table>", "<b><table><tbody><tr><td>a</td><td>b</td></tr></tbody></table></b>"],
  ["<title>a<p>b<!-- c", "a<p>b c</p>"],
])("%s is shown as %s", async (source, html) => {
  expect(await page(source)).toMatchObject({ html, problems: [] });
});

test("relative links start from the article's page", async () => {
  const { html } = await decode(part("text/html", '<a href="../b">a</a>', "Archived-At: <https://example.org/x/y/z>"));
  expect(html).toBe(link("https://example.org/x/b"));
});

test("remote images are dropped and counted, unless they are wanted", async () => {
  const source =
    '<img src="https://example.org/a.gif" alt="A cat" srcset="https://example.org/b 2x"><img src="//example.org/c">';
  expect(await page(source)).toMatchObject({ html: "A cat", text: "A cat", blockedImages: 2 });
  expect(await page(source, true)).toMatchObject({
    html: '<img src="https://example.org/a.gif" alt="A cat"><img src="https://example.org/c">',
    text: "A cat",
    blockedImages: 0,
  });
});

const illustrated = (html, type, image) =>
  decode(multipart("related", [part("text/html", html), part(type, image, "Content-ID: <a@b>")]));

test("an attached raster image is embedded, and a drawing that could hold script is not", async () => {
  const source = '<img src="cid:a%40b" alt="Logo">';
  expect(await illustrated(source, "image/png", "png")).toMatchObject({
    html: '<img src="data:image/png;base64,cG5n" alt="Logo">',
    text: "Logo",
    attachments: [{ inline: true }],
  });
  expect((await illustrated(source, "image/svg+xml", "<svg/>")).html).toBe("Logo");
});

test("one image used many times does not swell the page", async () => {
  const { html } = await illustrated(
    '<img src="cid:a@b">'.repeat(50),
    "image/png",
    "x".repeat(limits.inlineImageBytes / 2),
  );
  expect(html.match(/<img/g)).toHaveLength(2);
});

test("the text keeps sentences whole and lists the links", async () => {
  const long = "word ".repeat(40).trim();
  const source = `<h1>Tea &amp; cake</h1><p>See <a href="https://example.org/?a&amp;b">the\n<b>menu</b></a>&nbsp;now. ${long}</p>
    <table><tr><th>Day<td><a href="https://example.org">https://example.org</a></table>`;
  expect((await page(source)).text).toBe(
    `Tea & cake\n\nSee the menu now. ${long}\n\nDay\nhttps://example.org\n\nthe menu <https://example.org/?a&b>\n`,
  );
});

test("a page may name its own charset", async () => {
  expect((await page('<meta charset="koi8-r">\xc4\xc1')).text).toBe("да");
});

test("paragraphs and cells that are never closed are not deep", async () => {
  const { problems } = await page(`${"<p><font><b>a".repeat(1000)}<table>${"<tr><td><i>b".repeat(1000)}`);
  expect(problems).toEqual([]);
});

test.each(["<div>", "<b>", "<blockquote>", "<ul><li>", "<table><tr><td>"])("deep %s keeps its text", async (tags) => {
  const { text, html, problems } = await page(`${tags.repeat(5000)}Hello`);
  expect([text, html]).toEqual([expect.stringContaining("Hello"), expect.stringContaining("Hello")]);
  expect(problems).toEqual([expect.stringContaining("nested too deeply")]);
});

test.each([
  ["tags", "<p>a".repeat(limits.htmlTags)],
  ["bytes", "a".repeat(limits.htmlBytes)],
])("a page with too many %s is given as text", async (_, filler) => {
  const { text, html, problems } = await page(`${filler}<p>Tea &amp; cake<script>go()</script>`);
  expect([text.slice(-12), html]).toEqual(["a\nTea & cake", null]);
  expect(problems).toEqual([expect.stringContaining("only its text")]);
});

test("no mixture of markup leaves anything that runs or loads", async () => {
  // oxfmt-ignore
  const fragment = fc.constantFrom(
    "<", ">", "</", '"', "'", " ", "<a ", "<img ", "<p>", "<table>", "<svg>", "<math>", "<script>", "</script>", "<style>",
    "<!--", "-->", "<noscript>", "href=", "src=", "onerror=", "style=", "javascript:go()", "https://example.org/", "&#x3c;",
  );
  const property = fc.asyncProperty(fc.array(fragment, { size: "medium" }), async (fragments) => {
    const { html } = await page(`a${fragments.join("")}`);
    expect(
      html.replace(/<\/?(a|p|table|tbody|tr|td)>|<a href="https:[^"]*" rel="noopener noreferrer">/g, ""),
    ).not.toContain("<");
  });
  await fc.assert(property, { seed: 1, numRuns: 1000 });
});
