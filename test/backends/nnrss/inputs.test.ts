import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join, parse } from "node:path";
import { convert } from "html-to-text";
import PostalMime from "postal-mime";
import { expect, test } from "vitest";
import { changingFeed } from "../../support/feeds.ts";

const folder = join(import.meta.dirname, "../../inputs/feeds");

test.each(readdirSync(folder).filter((file) => !/\.(expected|second)\./.test(file)))("%s", async (file) => {
  const stem = join(folder, parse(file).name);
  const expected = JSON.parse(readFileSync(`${stem}.expected.json`, "utf8"));
  const headers = { "content-type": expected.contentType ?? "application/xml" };
  const poll = await changingFeed();
  const first = await poll(readFileSync(join(folder, file)), headers);
  expect([first.articles.length, first.problems]).toEqual([expected.count, []]);

  for (const { textIncludes = [], ...fields } of expected.articles) {
    expect(first.subjects).toContain(fields.subject);
    const { overview, raw } = first.articles[first.subjects.indexOf(fields.subject)];
    expect({
      subject: overview.subject,
      fromName: overview.author.name,
      date: overview.date && new Date(overview.date).toISOString().replace(".000", ""),
      link: overview.link?.replace(first.origin, "{base}"),
    }).toMatchObject(fields);
    const { text, html } = await PostalMime.parse(raw);
    for (const part of textIncludes) expect(text ?? convert(html, { wordwrap: false })).toContain(part);
  }

  const later = existsSync(`${stem}.second.xml`) ? `${stem}.second.xml` : join(folder, file);
  const second = await poll(readFileSync(later), headers);
  expect(new Set([...first.keys, ...second.keys]).size).toBe(expected.countAfterSecond ?? expected.count);
});
