import { expect } from "vitest";
import { feedSite } from "../../support/feeds.ts";
import { newsServer } from "../../support/news-server.ts";

export const TALK = "news:talk";

/** Matches a wait with its jitter. */
export const about = (wait) =>
  expect.toSatisfy((actual) => Math.abs(actual - wait) <= wait / 10 + 500, `about ${wait}`);

/** A site with a feed for each route, and `config`, a server that has them all. */
export async function feedsOn(routes, options = {}) {
  const site = await feedSite(Object.fromEntries(Object.entries(routes).map(([name, route]) => [`/${name}`, route])));
  const feeds = Object.fromEntries(Object.keys(routes).map((name) => [name, `${site.origin}/${name}`]));
  return { ...site, config: { backend: "nnrss", feeds, ...options } };
}

/** A news server whose group `talk` has articles named and numbered from 1. `headers` are by number. */
export async function talk(count, headers = {}) {
  const news = await newsServer();
  for (let number = 1; number <= count; number++) news.post("talk", String(number), headers[number]);
  const asked = () => news.heard.flatMap((command) => /^ARTICLE (\d+)/.exec(command)?.[1] ?? []).map(Number);
  return Object.assign(news, { asked });
}

/** The numbers of the articles whose bodies are in the store, once the daemon has nothing left to do. */
export async function held(daemon, group = TALK) {
  await daemon.idle();
  // A list's first page would start a prefetch.
  const { total } = await daemon.group(group);
  const numbers = [];
  for (let number = 1, seen = 0; seen < total; number++) {
    const { json } = await daemon.request("GET", `/v1/groups/${group}/articles/${number}/thread`);
    const article = json.articles?.find((each) => each.number === number);
    seen += Number(article !== undefined);
    if (article?.offline) numbers.push(number);
  }
  return numbers;
}
