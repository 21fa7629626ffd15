import { FormatError } from "../../formats/errors.ts";
import { header, parseHead } from "../../formats/head.ts";
import { parseCount, parseNovFormat, parseNovLine, type NovEntry } from "../../formats/nov.ts";
import { overviewOf } from "../../formats/overview.ts";
import { numbersOf, type Range, type Span } from "../../formats/ranges.ts";
import { askInGroup, PIPELINE, type Group } from "./group.ts";
import type { Session } from "./session.ts";
import { bytesOf, eachLine, isAbsent, isUnsupported, linesOf, type Reply } from "./wire.ts";

export interface Overviews {
  /** In order of number. */
  entries: NovEntry[];
  problems: string[];
}

/** The overviews in a span, which must hold few articles. `likely` are the numbers to try if each takes a command. */
export function fetchOverviews(group: Group, span: Span, likely: Range = [span]): Promise<Overviews> {
  return group.read(async (session) => {
    const reply = await askForRange(session, group.name, ["OVER", "XOVER"], span);
    if (!reply) return { entries: await fetchHeads(session, group.name, likely), problems: [] };
    if (reply.cut) throw session.tooLong(`OVER in ${group.name}`);
    session.extraFields ??= parseNovFormat(await linesOf(await session.ask("LIST OVERVIEW.FMT")));
    return parseOverviews(reply, span, session.extraFields);
  });
}

/** The reply to the first of the commands that the server has. Its block is empty when the span is. */
export async function askForRange(
  session: Session,
  name: string,
  verbs: readonly ("LISTGROUP" | "OVER" | "XOVER")[],
  [low, high]: Span,
  maxBytes?: number,
): Promise<Reply | undefined> {
  for (const verb of verbs.filter((verb) => !session.lacks.has(verb))) {
    const command = `${verb === "LISTGROUP" ? `${verb} ${name}` : verb} ${low}-${high}`;
    const [reply] = (await askInGroup(session, name, [command], maxBytes)).replies;
    if (!reply || isUnsupported(reply)) session.lacks.add(verb);
    else if (reply.code === (verb === "LISTGROUP" ? 211 : 224) || isAbsent(reply)) return reply;
    else throw session.refusal(`${verb} in ${name}`, reply);
  }
  return undefined;
}

async function parseOverviews(reply: Reply, [low, high]: Span, extras: (string | null)[]): Promise<Overviews> {
  const entries = new Map<number, NovEntry>();
  const problems: string[] = [];
  await eachLine(reply, (line) => {
    try {
      const entry = parseNovLine(line, extras);
      if (entry.number >= low && entry.number <= high) entries.set(entry.number, entry);
    } catch (error) {
      if (!(error instanceof FormatError)) throw error;
      problems.push(error.message);
    }
  });
  return { entries: [...entries.values()].sort((a, b) => a.number - b.number), problems };
}

/** Overviews made from pipelined HEAD commands, for a server that has none of its own. */
export async function fetchHeads(session: Session, name: string, range: Range): Promise<NovEntry[]> {
  const entries: NovEntry[] = [];
  for (const unasked = [...numbersOf(range)]; unasked.length > 0;) {
    const numbers = unasked.splice(0, PIPELINE);
    const commands = numbers.map((number) => `HEAD ${number}`);
    const { replies } = await askInGroup(session, name, commands);
    for (const [index, number] of numbers.entries()) {
      const reply = replies[index];
      if (!reply || reply.cut) throw session.tooLong(`HEAD ${number} in ${name}`);
      if (isAbsent(reply)) continue;
      if (reply.code !== 221) throw session.refusal(`HEAD ${number} in ${name}`, reply);
      const head = parseHead(bytesOf(reply));
      const [lines, bytes] = [parseCount(header(head, "lines")), parseCount(header(head, "bytes"))];
      entries.push({ number, overview: overviewOf(head, { lines, bytes, chars: bytes }) });
    }
  }
  return entries;
}
