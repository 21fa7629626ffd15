import { reasonOf } from "../../backends/local/file-error.ts";
import type { SplitSetting } from "../../config/mail.ts";
import { hashText } from "../../formats/hash.ts";
import { header, parseHead } from "../../formats/head.ts";
import { parseMessageId } from "../../formats/message-ids.ts";
import { parseOverview, type Overview } from "../../formats/overview.ts";
import { printRuleProblem } from "../../formats/score/problem.ts";
import { splitByGroups, type ListGroup } from "../../formats/split/by-groups.ts";
import { headForSplit, type Arrival } from "../../formats/split/head.ts";
import { place, type Placement } from "../../formats/split/place.ts";
import { JUNK, NOWHERE, rulesOf, type GroupRule, type Split } from "../../formats/split/split.ts";
import { groupParameters } from "../groups/parameters.ts";
import { identify } from "../mail/identify.ts";
import { groupsHolding } from "../store/incoming.ts";
import { aliveGroups } from "../store/groups.ts";
import { Store } from "../store/store.ts";
import { readSplit, splitScript } from "./rule-files.ts";

// Runs in a worker.

export interface SortOrder {
  database: string;
  server: string;
  split: SplitSetting | null;
}

export interface Unsorted extends Arrival {
  raw: Uint8Array;
}

export interface Sorted extends Placement {
  /** The same for every copy of the message, whichever way it came. */
  digest: string;
  fingerprint: number;
  hasId: boolean;
}

/** A reply does not follow its parent into these. */
const DEAD_ENDS = [JUNK, "drafts", "delayed", "queue"];

/** Where a server's split sends each message, and what is wrong with that split. */
export async function sortMail(
  order: SortOrder,
  messages: Unsorted[],
): Promise<{ sorted: Sorted[]; problems: string[] }> {
  const { split, problems } = readSplit(order.split);
  const rules = rulesOf(split);
  const letters = messages.map((message) => ({ ...message, overview: parseOverview(message.raw) }));
  const answers = new Map<string, (string[] | null)[]>();
  for (const file of new Set(rules.flatMap((rule) => (rule.kind === "script" ? rule.file : []))))
    answers.set(file, await askScript(file, order.server, letters, problems));

  const store = new Store(order.database, "read");
  try {
    const byGroups = new Map<GroupRule, Split>();
    for (const rule of rules.filter((each) => each.kind === "groups")) {
      const read = splitByGroups(rule, listGroups(store, order.server));
      byGroups.set(rule, read.split);
      problems.push(...read.problems);
    }
    // A parent may be among these very messages.
    const placed = new Map<string, string[]>();
    const groupsOf = (id: string): string[] => placed.get(id) ?? groupsHolding(store, order.server, hashText(id), id);
    const sorted = letters.map(({ raw, overview, ...arrival }, index): Sorted => {
      const placement = place(split, headForSplit(raw, arrival), {
        ancestorGroups: () =>
          overview.references
            .toReversed()
            .flatMap(groupsOf)
            .filter((name) => !DEAD_ENDS.includes(name)),
        byGroups: (rule) => byGroups.get(rule) ?? NOWHERE,
        byScript: (file) => answers.get(file)?.[index] ?? [],
      });
      placed.set(
        overview.messageId,
        placement.destinations.map(({ group }) => group),
      );
      const hasId = parseMessageId(header(parseHead(raw), "message-id")) !== undefined;
      return { ...placement, ...identify(raw, overview), hasId };
    });
    return { sorted, problems };
  } finally {
    store.close();
  }
}

function listGroups(store: Store, server: string): ListGroup[] {
  return aliveGroups(store)
    .filter((group) => group.server === server)
    .map((group) => ({ id: group.fullName, name: group.name, parameters: groupParameters(store, group) }));
}

async function askScript(
  file: string,
  server: string,
  letters: { raw: Uint8Array; overview: Overview }[],
  problems: string[],
): Promise<(string[] | null)[]> {
  const script = await splitScript(file).catch((error: unknown) => {
    problems.push(`Cannot read the script ${file}: ${reasonOf(error)}`);
  });
  if (!script) return [];
  const inputs = letters.map(({ raw, overview }, index) => ({
    number: index + 1,
    overview,
    parent: null,
    message: raw,
  }));
  const answers = await script.run({ id: server, server, name: "", topic: null, parameters: {} }, inputs);
  problems.push(...script.problems().map(printRuleProblem));
  return answers;
}
