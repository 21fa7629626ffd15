import { homedir } from "node:os";
import type { Argument, Command, Option } from "commander";
import { MARKS } from "../../formats/marks.ts";
import { take } from "../arguments.ts";
import { findDaemon } from "../connect.ts";

export interface Candidate {
  value: string;
  about?: string;
}

const MOST_GROUPS = 2000;

/** How far the words before the cursor have got. */
interface Position {
  command: Command;
  operands: number;
  /** The option whose value comes next. */
  option?: Option | undefined;
  optionsEnded: boolean;
}

/** What the last of these words could become. "files" leaves that to the shell. */
export async function candidatesFor(program: Command, words: string[]): Promise<Candidate[] | "files"> {
  const typed = words.at(-1) ?? "";
  const position = follow(program, words.slice(0, -1));
  const [lead = "", flag = ""] = /^(--[^=]+)=/.exec(typed) ?? [];
  const found = lead
    ? await valuesOf(optionNamed(position.command, flag), position.command, typed.slice(lead.length))
    : await candidatesAt(position, typed);
  if (found === "files") return found;
  return found
    .map((each) => ({ ...each, value: lead + each.value }))
    .filter(({ value }) => value.startsWith(typed) && !/\p{Cc}/u.test(value));
}

function follow(program: Command, words: string[]): Position {
  const at: Position = { command: program, operands: 0, optionsEnded: false };
  for (const word of words.flatMap((each) => /^(--[^=]+)=(.*)/s.exec(each)?.slice(1) ?? each)) {
    const { option } = at;
    if (option?.long === "--config") program.setOptionValue("config", word.replace(/^~(?=\/)/, homedir()));
    if (option && !(option.variadic && word.startsWith("-"))) at.option = option.variadic ? option : undefined;
    else if (word === "--") [at.optionsEnded, at.option] = [true, undefined];
    else if (/^-\D/.test(word) && !at.optionsEnded) {
      const named = optionNamed(at.command, word);
      at.option = named?.required ? named : undefined;
    } else if (word !== "help" || at.command.commands.length === 0) {
      const below = at.operands === 0 ? at.command.commands.find((each) => each.name() === word) : undefined;
      if (below) at.command = below;
      else at.operands++;
    }
  }
  return at;
}

function optionsOf(command: Command): Option[] {
  const help = command.createHelp();
  const inherited = command.parent ? optionsOf(command.parent) : [];
  const own = help.visibleOptions(command);
  return [...own, ...inherited.filter(({ long }) => own.every((each) => each.long !== long))];
}

function optionNamed(command: Command, flag: string): Option | undefined {
  return optionsOf(command).find(({ long, short }) => flag === long || flag === short);
}

async function candidatesAt(position: Position, typed: string): Promise<Candidate[] | "files"> {
  const { command, operands, option, optionsEnded } = position;
  const isFlag = typed.startsWith("-") && !optionsEnded;
  if (option && !(option.variadic && isFlag)) return valuesOf(option, command, typed);
  if (isFlag) return optionsOf(command).map(({ long = "", description }) => ({ value: long, about: description }));
  if (command.commands.length > 0 && operands === 0) {
    const below = command.createHelp().visibleCommands(command);
    return below.map((each) => ({ value: each.name(), about: each.description() }));
  }
  const last = command.registeredArguments.at(-1);
  return valuesOf(command.registeredArguments[operands] ?? (last?.variadic ? last : undefined), command, typed);
}

/** What a value can be is told by its name in the help, as in `<group>`, or else by its option's name. */
async function valuesOf(
  slot: Argument | Option | undefined,
  command: Command,
  typed: string,
): Promise<Candidate[] | "files"> {
  if (!slot) return [];
  const names = [slot.name(), "flags" in slot ? /<([\w-]+)/.exec(slot.flags)?.[1] : undefined];
  const isOneOf = (...kinds: string[]): boolean => kinds.some((kind) => names.includes(kind));
  const plain = (values: readonly string[]): Candidate[] => values.map((value) => ({ value }));
  if (slot.argChoices) return plain(slot.argChoices);
  if (isOneOf("mark", "marks")) return plain(MARKS);
  if (isOneOf("file", "kill-file", "newsrc", "source", "folder", "directory")) return "files";
  const client = findDaemon(command);
  if (!client) return [];
  if (isOneOf("topic")) return plain((await take(client.topics.list())).map(({ path }) => path));
  if (isOneOf("server")) return plain(Object.keys((await client.status({ groups: false })).servers));
  if (!isOneOf("group", "target", "server-or-group")) return [];

  // A news server's other groups are too many to offer, unless the point is to choose among them.
  const [, server, q] = /^([^:]+):(.*)/s.exec(typed) ?? [];
  const level = command.name() === "subscribe" && server !== undefined ? "1-9" : "1-7";
  const groups = await take(
    client.groups({ server, q: q || undefined, level, ranges: false, limit: 1000 }),
    MOST_GROUPS,
  );
  const ids = groups.map(({ id, unread }) => ({ value: id, about: `${unread} unread` }));
  return ids.some(({ value }) => value.startsWith(typed)) ? ids : plain([...new Set(groups.map(({ name }) => name))]);
}
