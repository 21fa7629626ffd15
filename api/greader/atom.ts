import { escapeMarkup, withoutControls } from "../../formats/feed/markup.ts";
import { stateOf } from "./ids.ts";
import type { Item } from "./items.ts";

export interface Heading {
  id: string;
  title: string;
  /** In seconds. */
  updated: number;
  continuation?: string;
}

const text = (value: string): string => escapeMarkup(withoutControls(value));
const element = (name: string, value: string): string => `<${name}>${text(value)}</${name}>`;
const time = (seconds: number): string => new Date(seconds * 1000).toISOString().replace(".000", "");

/** A stream as Google Reader's Atom, which is how Newsboat's `feedhq` source reads it. */
export async function* printAtom(heading: Heading, items: AsyncIterable<Item>): AsyncGenerator<string> {
  yield [
    '<?xml version="1.0" encoding="utf-8"?>',
    '<feed xmlns="http://www.w3.org/2005/Atom" xmlns:gr="http://www.google.com/schemas/reader/atom/">',
    element("id", `tag:google.com,2005:reader/${heading.id}`),
    element("title", heading.title),
    element("updated", time(heading.updated)),
    heading.continuation ? element("gr:continuation", heading.continuation) : "",
  ].join("");
  for await (const item of items) yield printEntry(item);
  yield "</feed>\n";
}

function printEntry(item: Item): string {
  const category = (id: string): string =>
    `<category term="${text(id)}" scheme="http://www.google.com/reader/" label="${text(stateOf(id) ?? id)}"/>`;
  const link = (rel: string, { href, type }: { href: string; type: string }): string =>
    `<link rel="${rel}" href="${text(href)}" type="${text(type)}"/>`;
  return [
    `\n<entry gr:crawl-timestamp-msec="${item.crawlTimeMsec}">`,
    element("id", item.id),
    element("title", item.title),
    `<author>${element("name", item.author)}</author>`,
    element("published", time(item.published)),
    element("updated", time(item.updated)),
    ...item.categories.map(category),
    ...item.alternate.map((each) => link("alternate", each)),
    ...item.enclosure.map((each) => link("enclosure", each)),
    `<content type="html">${text(item.summary.content)}</content></entry>`,
  ].join("");
}
