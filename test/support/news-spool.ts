import { message } from "./messages.ts";

/** The groups and articles of a mock news server. Articles are named as in `message`. */
export function newsSpool() {
  /** By name: `{ articles: Map<number, article>, high, description, created, marks }`. */
  const groups = new Map();
  const idOf = (name) => `<${name}@example.org>`;
  const numbers = (name) => [...groups.get(name).articles.keys()].sort((a, b) => a - b);

  /** Makes a group, or changes it. `marks` is what GROUP says in place of the truth, such as `"0 0 0"`. */
  function group(name, settings = {}) {
    if (!groups.has(name)) groups.set(name, { articles: new Map(), high: 0, created: Date.now() });
    return Object.assign(groups.get(name), settings);
  }

  /** Files an article in one group, or in several as in `"a.b,c.d"`. `raw` replaces its text, `line` its overview. */
  function post(newsgroups, name, { number = 0, raw = "", line = "", ...headers } = {}) {
    const text = Buffer.from(raw || message(name, { Newsgroups: newsgroups, ...headers })).toString("latin1");
    const article = { id: headers["Message-ID"] ?? idOf(name), text, line, places: new Map() };
    for (const each of newsgroups.split(",")) file(each, number || group(each).high + 1, article);
  }

  function file(name, number, article) {
    group(name, { high: Math.max(group(name).high, number) }).articles.set(number, article);
    article.places.set(name, number);
  }

  function remove(name, unwanted) {
    for (const [number, article] of groups.get(name).articles) {
      if (!unwanted(article, number)) continue;
      groups.get(name).articles.delete(number);
      article.places.delete(name);
    }
  }

  return {
    groups,
    group,
    numbers,
    post,
    add: (newsgroups, ...names) => names.forEach((name) => post(newsgroups, name)),
    /** Removes an article from every group. */
    cancel: (name) => groups.forEach((_, each) => remove(each, ({ id }) => id === idOf(name))),
    /** Removes the articles up to and including a number. */
    expire: (name, through = Infinity) => remove(name, (_, number) => number <= through),
    /** Numbers a group's articles afresh, without gaps. */
    renumber(name, first = 1) {
      const articles = numbers(name).map((number) => group(name).articles.get(number));
      group(name, { articles: new Map(), high: first - 1 });
      articles.forEach((article, index) => file(name, first + index, article));
    },
    byId: (id) => [...groups.values()].flatMap(({ articles }) => [...articles.values()]).find((each) => each.id === id),
    marksOf(name) {
      const [all, { high, marks }] = [numbers(name), groups.get(name)];
      return marks ?? `${all.length} ${all[0] ?? high + 1} ${high}`;
    },
  };
}

const xrefOf = ({ places }) => `Xref: news.example.org ${[...places].map((place) => place.join(":")).join(" ")}`;

export const linesOfArticle = (article) => [xrefOf(article), ...article.text.replace(/\n$/, "").split("\n")];

export function overviewLine(number, article) {
  const [head, ...body] = article.text.split("\n\n");
  const field = (name) => new RegExp(`^${name}: (.*)`, "im").exec(head)?.[1] ?? "";
  const fields = ["Subject", "From", "Date", "Message-ID", "References"].map(field);
  const lines = body.join("\n\n").split("\n").length - 1;
  return article.line || [number, ...fields, article.text.length, lines, xrefOf(article)].join("\t");
}
