// What a daemon is kept busy with while it is killed. A chore's `step` does one thing and records what was confirmed.
// After a restart, `verify` accepts either outcome of the step that was cut off, and nothing else.
import { appendFileSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect } from "vitest";
import { numbersOf, parseRange } from "../../../formats/ranges.ts";
import { at } from "../../support/daemon.ts";
import { mbox, message, rss } from "../../support/messages.ts";
import { id, nameOf } from "../setup.ts";

export const FOLDERS = ["inbox", "one", "two"];
const [ARCHIVE, NEWS, FEED] = ["old:inbox", "news:talk", "feeds:kiln"];
/** More than fits in one transaction. */
const ARTICLES_AT_ONCE = 250;

const namesIn = async (daemon, group) => (await daemon.articles(group)).map(nameOf);
const rangeOf = (text = "") => [...numbersOf(parseRange(text))];

export function importing({ daemon, random, archive, news, feed }) {
  const given = { [ARCHIVE]: [], [NEWS]: [], [FEED]: [] };
  const more = (group, count) =>
    Array.from({ length: count }, () => {
      const name = `${group.slice(0, 3)}${given[group].length}`;
      const headers = { References: id(`${group.slice(0, 3)}${random(given[group].length + 5)}`) };
      return { name, number: given[group].push(name), headers };
    });
  return {
    async step() {
      const letters = more(ARCHIVE, 1 + random(ARTICLES_AT_ONCE)).map(({ name, number, headers }) =>
        message(name, { ...headers, From: number % 3 === 0 ? "bea@example.org" : "ada@example.org" }),
      );
      appendFileSync(archive, mbox(...letters));
      for (const { name, headers } of more(NEWS, 1 + random(20))) news.post("talk,also", name, headers);
      more(FEED, 1);
      feed.document = rss(...given[FEED]);
      await daemon.sync();
    },
    async verify() {
      for (const [group, names] of Object.entries(given)) {
        const articles = await daemon.articles(group);
        expect(articles.map((each) => [each.number, nameOf(each)])).toEqual(names.map((name, n) => [n + 1, name]));
        const unread = articles.filter(({ marks }) => !marks.includes("read")).length;
        expect(await daemon.group(group)).toMatchObject({ total: names.length, unread });
      }
      expect((await namesIn(daemon, "v:all")).sort()).toEqual([...given[NEWS], ...given[FEED]].sort());
      expect((await daemon.get(`/search?q=group:${ARCHIVE}+words`)).total).toBe(given[ARCHIVE].length);
    },
  };
}

export function marking({ daemon, random }) {
  const marks = ["read", "tick", "label:x"];
  const held = Object.fromEntries([ARCHIVE, NEWS].map((group) => [group, new Map(marks.map((mark) => [mark, []]))]));
  let cutOff;
  const after = ({ group, mark, numbers, add }) => {
    const others = held[group].get(mark).filter((number) => !numbers.includes(number));
    return (add ? [...others, ...numbers] : others).sort((a, b) => a - b);
  };
  return {
    async step() {
      const [group, mark, add] = [[ARCHIVE, NEWS][random(2)], marks[random(3)], random(3) > 0];
      const { total } = await daemon.group(group);
      const low = 1 + random(total);
      const range = `${low}-${Math.min(low + random(40), total)}`;
      cutOff = { group, mark, numbers: rangeOf(range), add };
      await daemon.mark(group, range, add ? [mark] : [], add ? [] : [mark]);
      held[group].set(mark, after(cutOff));
      cutOff = undefined;
    },
    async verify() {
      for (const group of [ARCHIVE, NEWS]) {
        const [state, articles] = [await daemon.group(group), await daemon.articles(group)];
        for (const mark of marks) {
          const actual = rangeOf(mark === "read" ? state.read : state.marks[mark]);
          const isInDoubt = cutOff?.group === group && cutOff.mark === mark;
          expect([held[group].get(mark), ...(isInDoubt ? [after(cutOff)] : [])], `${group} ${mark}`).toContainEqual(
            actual,
          );
          held[group].set(mark, actual);
          const shown = articles.filter((each) => each.marks.includes(mark) || actual.includes(each.number));
          for (const { number, marks: own } of shown)
            expect(own.includes(mark) && (actual.includes(number) || own.includes("low-score"))).toBe(true);
        }
      }
      expect((await daemon.group("news:also")).read).toBe((await daemon.group(NEWS)).read);
      cutOff = undefined;
    },
  };
}

/** Mail comes in through a spool, gets a label, and is moved from folder to folder. */
export function moving({ daemon, random, spool, directory }) {
  const letters = new Map();
  const onDisk = (folder) =>
    readdirSync(join(directory, folder))
      .filter((name) => /^\d+$/.test(name))
      .map((name) => /^Subject: On (.*)/m.exec(readFileSync(join(directory, folder, name), "utf8"))[1]);
  return {
    /** Only between kills, since this writer does not take the spool's lock. */
    supply() {
      const names = [0, 1, 2].map((each) => `letter${letters.size + each}`);
      for (const name of names) letters.set(name, { folders: ["inbox"], isLabelled: false });
      appendFileSync(spool, mbox(...names.map((name) => message(name))));
    },
    async step() {
      const first = random(3);
      const [from, to] = [FOLDERS[first], FOLDERS[(first + 1 + random(2)) % 3]];
      const chosen = (await daemon.articles(`mail:${from}`)).filter(() => random(2) === 0);
      if (chosen.length === 0) return;
      const [articles, moved] = [
        chosen.map(({ number }) => number).join(),
        chosen.map((each) => letters.get(nameOf(each))),
      ];
      await daemon.mark(`mail:${from}`, articles, ["label:moved"]);
      for (const letter of moved) Object.assign(letter, { folders: [from, to], isLabelled: true });
      await daemon.post(at(`mail:${from}`, "/move"), { articles, to: `mail:${to}` });
      for (const letter of moved) letter.folders = [to];
    },
    async verify() {
      const found = [];
      for (const folder of FOLDERS) {
        const articles = await daemon.articles(`mail:${folder}`);
        expect(onDisk(folder).sort()).toEqual(articles.map(nameOf).sort());
        found.push(...articles.map((article) => ({ folder, name: nameOf(article), marks: article.marks })));
      }
      expect(found.map(({ name }) => name).sort()).toEqual([...letters.keys()].sort());
      for (const { folder, name, marks } of found) {
        const letter = letters.get(name);
        expect(letter.folders, name).toContain(folder);
        if (letter.isLabelled) expect(marks, name).toEqual(["label:moved"]);
        letter.folders = [folder];
      }
    },
  };
}

/** One rule gives Bea's articles a score, which is at times low enough to make them read. */
export function rescoring({ daemon, random }) {
  let possible = [1];
  const rule = async () => (await daemon.list("/scores/rules", "rules"))[0];
  return {
    async step() {
      const score = (1 + random(100)) * (random(2) === 0 ? 1 : -1);
      const path = `/scores/rules/${encodeURIComponent((await rule()).id)}`;
      possible.push(score);
      await daemon.patch(path, { score });
      possible = [score];
      await daemon.post("/scores/check");
    },
    async verify() {
      const { score } = await rule();
      expect(possible).toContain(score);
      possible = [score];
      const expected = ({ from }) => (from.address === "bea@example.org" ? score : 0);
      expect((await daemon.articles(ARCHIVE)).filter((each) => each.score !== expected(each))).toEqual([]);
    },
  };
}

export function sending({ daemon, smtp }) {
  const [written, sent] = [[], []];
  let count = 0;
  const taken = () => smtp.taken.map(({ text }) => /^Subject: (.*)/m.exec(text)[1]);
  return {
    async step() {
      const subject = `note${count++}`;
      const draft = await daemon.post("/drafts", { kind: "new", headers: { to: "bea@example.org", subject } });
      written.push(subject);
      if ((await daemon.post(`/drafts/${draft.id}/send`)).state === "sent") sent.push(subject);
    },
    async verify() {
      expect(taken()).toEqual(expect.arrayContaining(sent));
      // The user settles what is in doubt by asking the recipient, and sends what is still a draft.
      for (const { id: draft, state, headers } of await daemon.list("/queue", "drafts")) {
        expect([state, sent.includes(headers.subject)]).toEqual(["held", false]);
        await daemon.post(`/queue/${draft}/decision`, {
          decision: taken().includes(headers.subject) ? "arrived" : "resend",
        });
      }
      for (const draft of await daemon.list("/drafts", "drafts")) await daemon.post(`/drafts/${draft.id}/send`);
      expect(taken()).toEqual([...new Set(taken())]);
      expect(taken()).toEqual(expect.arrayContaining(written));
      expect((await namesIn(daemon, "mail:sent")).sort()).toEqual(taken().sort());
    },
  };
}
