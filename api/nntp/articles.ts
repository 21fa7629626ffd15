import { SourceError } from "../../backends/source-error.ts";
import { rawMessage } from "../../daemon/reading/messages.ts";
import { numberBeside } from "../../daemon/store/articles.ts";
import { findBody, withLineFeeds } from "../../formats/head.ts";
import { byteBlock, Rejection, type Block } from "./answer.ts";
import { namedArticle, selectedGroup, type Command, type Named, type Place } from "./place.ts";

const usage = "[NUMBER|MESSAGE-ID]";

export const articleCommands: Record<string, Command> = {
  ARTICLE: retrieval(220, function* (head, body) {
    yield* byteBlock(head);
    yield "\r\n";
    yield* byteBlock(body);
  }),
  HEAD: retrieval(221, (head) => byteBlock(head)),
  BODY: retrieval(222, (_, body) => byteBlock(body)),
  STAT: { usage, run: (place, [word]) => arrive(place, 223, namedArticle(place, word)) },
  NEXT: step("after", "421 This is the last article"),
  LAST: step("before", "422 This is the first article"),
};

export async function messageOfArticle({ parts }: Place, { row, number }: Named): Promise<Buffer> {
  try {
    return withLineFeeds(await rawMessage(parts, row));
  } catch (error) {
    const isGone = error instanceof SourceError && error.fault === "gone";
    throw isGone ? new Rejection(`${number === 0 ? 430 : 423} ${error.message}`) : error;
  }
}

function retrieval(code: number, block: (head: Buffer, body: Buffer) => Block): Command {
  return {
    usage,
    async run(place, [word]) {
      const named = namedArticle(place, word);
      // Some readers ask for every head in a group, which says nothing about what will be read.
      if (code !== 221 && named.number > 0) place.parts.agent.prefetcher.opened(selectedGroup(place), named.row);
      const message = await messageOfArticle(place, named);
      const { headEnd, bodyStart } = findBody(message);
      return [arrive(place, code, named), block(message.subarray(0, headEnd), message.subarray(bodyStart))];
    },
  };
}

function step(side: "before" | "after", atEnd: string): Command {
  return {
    usage: "",
    run(place) {
      const group = selectedGroup(place);
      if (place.number === undefined) return "420 There is no current article";
      const number = numberBeside(place.parts.store, group.id, side, place.number);
      return number === undefined ? atEnd : arrive(place, 223, namedArticle(place, String(number)));
    },
  };
}

/** Makes the article the current one, unless it was named by its Message-ID, and gives the status line. */
function arrive(place: Place, code: number, { row, number }: Named): string {
  if (number > 0) place.number = number;
  return `${code} ${number} ${row.messageId}`;
}
