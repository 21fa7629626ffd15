import fc from "fast-check";
import { expect, test } from "vitest";
import { Login } from "../../backends/login.ts";
import nntp from "../../backends/nntp/index.ts";
import { optionTools } from "../../backends/option-tools.ts";
import { popOptions } from "../../backends/pop/options.ts";
import { PopSession } from "../../backends/pop/session.ts";
import { SourceError } from "../../backends/source-error.ts";
import { LOGIN, names, VINTAGES } from "../backends/nntp/setup.ts";
import { backendContext, bytesOf, changesOf, openBackend, signal } from "../support/backend.ts";
import { message } from "../support/messages.ts";
import { newsServer } from "../support/news-server.ts";
import { popServer } from "../support/pop-server.ts";
import { edited, edits, RUN } from "./damage.ts";

/** A damaged reply can leave the client waiting for its end. Timing out is then as good an outcome as any. */
const timeout = "50ms";
const MOST_COMMANDS = 1000;
const SHORT_RUN = { ...RUN, numRuns: RUN.numRuns / 2 };

/** A server's script that damages its reply to one command, and to any later one that is the same. */
function damaging(position, changes) {
  const heard = [];
  return (command, usual) => {
    heard.push(command);
    const reply = usual();
    return command === heard[position] ? `${edited(reply.slice(0, -2), changes)}\r\n` : reply;
  };
}

function unlessSourceError(error) {
  if (!(error instanceof SourceError)) throw error;
}

test("damaged NNTP replies give sound articles or an error of the source, after few commands", async () => {
  const news = await newsServer();
  news.add("craft", ...names(3));
  const context = backendContext();
  const changes = edits(["211 3 1 3 craft\r\n224 423 480 500\t<a@b>\r\n.\r\n"]);
  const property = fc.asyncProperty(
    fc.constantFrom(...VINTAGES),
    fc.noBias(fc.nat(18)),
    changes,
    async ([, lacks], ...damage) => {
      const script = damaging(...damage);
      Object.assign(news, { lacks, heard: [] });
      news.script = (command, { usual }) =>
        news.heard.length > MOST_COMMANDS ? "400 enough\r\n" : script(command, usual);
      const backend = openBackend(nntp, { ...news.options, ...LOGIN, timeout }, { ...context, notes: new Map() });
      const visit = async () => {
        await backend.groups(signal);
        const { articles, cursor } = await changesOf(backend, "craft");
        expect(articles.filter(({ number }) => !(Number.isSafeInteger(number) && number > 0))).toEqual([]);
        for (const article of articles.slice(0, 2)) await bytesOf(backend, "craft", article);
        await changesOf(backend, "craft", cursor);
      };
      await visit().catch(unlessSourceError);
      await backend.close();
      expect(news.heard.length).toBeLessThan(MOST_COMMANDS);
    },
  );
  await fc.assert(property, SHORT_RUN);
});

test("damaged POP3 replies give messages or an error of the source", async () => {
  const pop = await popServer({ u1: message("kiln", { body: ".\n..\n" }), u2: message("glaze") });
  const { type: _, ...source } = pop.source;
  const options = popOptions(optionTools("")).parse({ ...source, timeout });
  const property = fc.asyncProperty(fc.noBias(fc.nat(8)), edits(["+OK -ERR 1 2 u1\r\n.\r\n"]), async (...damage) => {
    const script = damaging(...damage);
    pop.script = (command, usual) => script(command, /^(RETR|DELE) (?![12]$)/.test(command) ? () => "-ERR\r\n" : usual);
    await PopSession.visit(options, new Login(options, [], Date.now), signal, async (session) => {
      for (const listed of await session.list()) {
        await session.retrieve(listed);
        await session.delete(listed);
      }
    }).catch(unlessSourceError);
  });
  await fc.assert(property, SHORT_RUN);
});
