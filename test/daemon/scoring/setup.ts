import { readFileSync } from "node:fs";
import { join } from "node:path";
import { at, Daemon } from "../../support/daemon.ts";
import { message, nnml } from "../../support/messages.ts";
import { write } from "../../support/scratch.ts";
import { id, nameOf, onRequest } from "../setup.ts";

export const TALK = "mail:talk";
export const BEA = "Bea <bea@example.org>";

export const mail = (groups) => onRequest(nnml(groups));
export const reply = (name, ...ancestors) => message(name, { References: ancestors.map(id).join(" ") });
export const script = (body) => `export default function (article) {\n  ${body}\n}\n`;

/** A daemon with its rules in `scores/` and `rules/`, and ways to change them and see the result. */
export class ScoringDaemon extends Daemon {
  /** `files` are written, by their paths from the daemon's home, before it starts. */
  static async with(servers, files = {}, config = {}) {
    const daemon = new ScoringDaemon({ servers, ...config });
    for (const [path, content] of Object.entries(files)) daemon.write(path, content);
    await (await daemon.start()).sync();
    return daemon;
  }

  path = (path) => join(this.home, path);
  write = (path, content) => write(this.path(path), content);
  read = (path, encoding = "utf8") => readFileSync(this.path(path), encoding);
  /** Waits until the rules are applied, and gives their faults. */
  check = async () => (await this.post("/scores/check")).problems;
  explain = (group, number) => this.get(at(group, `/articles/${number}/score`));
  refusal = async (method, path, body) => (await this.request(method, `/v1${path}`, { body })).status;

  /** The scores other than 0 by the articles' names, as they are now. */
  async scoresNow(group = TALK) {
    const articles = await this.articles(group);
    return Object.fromEntries(articles.filter(({ score }) => score).map((each) => [nameOf(each), each.score]));
  }

  async scores(group = TALK) {
    await this.check();
    return this.scoresNow(group);
  }

  /** Runs `tidings score …`, which must succeed, and gives its lines with single spaces. */
  async score(...args) {
    const { status, stdout, stderr } = await this.cli("score", ...args);
    if (status !== 0) throw new Error(stderr);
    return stdout
      .trim()
      .split(/\s*\n\s*/)
      .map((line) => line.replace(/ +/g, " "));
  }
}

export function deliver(server, group, number, text) {
  write(join(server.directory, group, String(number)), text);
}
