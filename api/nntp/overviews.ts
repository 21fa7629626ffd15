import type { ArticleRow } from "../../daemon/store/article-row.ts";
import { decodeWords } from "../../formats/encoded-words.ts";
import { header, parseHead } from "../../formats/head.ts";
import { compileWildmat } from "../../formats/wildmat.ts";
import { flat, Rejection, textBlock, type Block } from "./answer.ts";
import { messageOfArticle } from "./articles.ts";
import { FIELD_NAMES, overviewFields, printOverview } from "./fields.ts";
import { isRange, namedArticle, namedArticles, type Command, type Named, type Place } from "./place.ts";

const over: Command = {
  usage: "[RANGE|MESSAGE-ID]",
  run(place, [word]) {
    const fields = overviewFields(place.parts.store);
    const print = ({ row, number }: Named): string => `${number}\t${printOverview(fields, row)}`;
    return ["224 Overviews follow", linesOf(namedArticles(place, word), print)];
  },
};

/** The X forms are those of RFC 2980. */
export const overviewCommands: Record<string, Command> = {
  OVER: over,
  XOVER: over,
  HDR: headerCommand(225, "FIELD [RANGE|MESSAGE-ID]"),
  XHDR: headerCommand(221, "FIELD [RANGE|MESSAGE-ID]"),
  XPAT: headerCommand(221, "FIELD RANGE|MESSAGE-ID WILDMAT..."),
};

function headerCommand(code: 221 | 225, usage: string): Command {
  return {
    usage,
    async run(place, [name = "", word, ...pattern]) {
      const valueOf = await fieldNamed(place, name.toLowerCase(), word);
      const matches = pattern.length > 0 ? compileWildmat([pattern.join(" ")]) : undefined;
      const print = ({ row, number }: Named): string | undefined => {
        const value = flat(String(valueOf(row)));
        if (matches && !matches(decodeWords(value))) return undefined;
        return `${number === 0 && code === 221 ? row.messageId : number} ${value}`;
      };
      return [`${code} Headers follow`, linesOf(namedArticles(place, word), print)];
    },
  };
}

async function fieldNamed(place: Place, name: string, word?: string): Promise<(row: ArticleRow) => string | number> {
  const known = FIELD_NAMES.find((each) => [name, `:${name}`].includes(each.toLowerCase()));
  if (known) return overviewFields(place.parts.store)[known];
  // For a range, any other header could mean fetching a whole group from its source.
  if (isRange(word) || name.startsWith(":")) throw new Rejection("503 LIST HEADERS RANGE does not have that field");
  const head = parseHead(await messageOfArticle(place, namedArticle(place, word)));
  return () => header(head, name);
}

function linesOf(articles: Iterable<Named> | AsyncIterable<Named>, print: (named: Named) => string | undefined): Block {
  async function* lines(): AsyncGenerator<string> {
    for await (const named of articles) {
      const line = print(named);
      if (line !== undefined) yield line;
    }
  }
  return textBlock(lines());
}
