import { valueOf, withoutEmpty, type Headers, type Kind, type Letter } from "./letter.ts";
import { recipientsOf } from "./mailboxes.ts";
import { compilePattern } from "./pattern.ts";

/** It holds when all of its tests do. Texts are regexps, and lists name conditions that stand before it. */
export interface Condition {
  group?: string;
  header?: Record<string, string>;
  body?: string;
  recipient?: string;
  kind?: Kind[];
  all?: string[];
  any?: string[];
  not?: string[];
  /** No condition before it holds. */
  unmatched?: boolean;
}

export interface Action {
  identity?: string;
  set?: Headers;
  add?: Headers;
  /** Each of the draft's headers, with the original's header that it is copied from. */
  copy?: Record<string, string>;
  signature?: string;
  signatureFile?: string;
  beforeSignature?: string;
}

export type Purpose = "reply" | "forward" | "resend" | "new";

export interface Personalities extends Record<Purpose, Record<string, string[]>> {
  conditions: Record<string, Condition>;
  actions: Record<string, Action>;
}

/** What conditions can ask about the original. */
export interface Facts {
  groups: string[];
  headers: Headers;
  text: string;
}

/** What actions did to a letter, so that it can be taken back. */
export interface Styling {
  headers: Record<string, { before: string; after: string }>;
  ending: string;
  /** The headers that the user gave when starting the draft. Actions add to them, but do not replace them. */
  given?: string[];
}

export const UNSTYLED: Styling = { headers: {}, ending: "" };

const PURPOSES: Partial<Record<Kind, Purpose>> = {
  new: "new",
  reply: "reply",
  "wide-reply": "reply",
  followup: "reply",
  forward: "forward",
  resend: "resend",
};

/** The names of the conditions that hold, and the actions that they choose, in order. */
export function judge(
  personalities: Personalities,
  kind: Kind,
  facts: Facts,
  headers: Headers,
): { held: string[]; actions: Action[] } {
  const held: string[] = [];
  const isHeld = (name: string): boolean => held.includes(name);
  const finds = (pattern: string | undefined, texts: string[]): boolean =>
    pattern === undefined || texts.some(compilePattern(pattern));
  const recipients = [
    ...recipientsOf(headers).map(({ address }) => address),
    ...valueOf(headers, "newsgroups").split(","),
  ];
  const holds = (condition: Condition): boolean =>
    (condition.kind?.includes(kind) ?? true) &&
    (condition.all?.every(isHeld) ?? true) &&
    (condition.any?.some(isHeld) ?? true) &&
    !condition.not?.some(isHeld) &&
    !(condition.unmatched && held.length > 0) &&
    finds(condition.group, facts.groups) &&
    finds(condition.recipient, recipients.filter(Boolean)) &&
    Object.entries(condition.header ?? {}).every(([name, pattern]) =>
      finds(pattern, [valueOf(facts.headers, name)].filter(Boolean)),
    ) &&
    finds(condition.body, [facts.text].filter(Boolean));
  for (const [name, condition] of Object.entries(personalities.conditions)) if (holds(condition)) held.push(name);

  const purpose = PURPOSES[kind];
  const chosen = Object.entries(purpose ? personalities[purpose] : {}).filter(([name]) => isHeld(name));
  return { held, actions: chosen.flatMap(([, names]) => names.flatMap((name) => personalities.actions[name] ?? [])) };
}

/** The headers without what actions did to them. Those that the user has changed since are left. */
export function unstyled(headers: Headers, styling: Styling): Headers {
  const ours = Object.entries(styling.headers).filter(([name, { after }]) => valueOf(headers, name) === after);
  return withoutEmpty({ ...headers, ...Object.fromEntries(ours.map(([name, { before }]) => [name, before])) });
}

/** Replaces the work of earlier actions by that of these, of which later ones win. The user's own edits stay. */
export function restyle(letter: Letter, old: Styling, actions: Action[], facts: Facts): Letter & { styling: Styling } {
  const plain = unstyled(letter.headers, old);
  const edited = Object.entries(old.headers).filter(([name, { after }]) => valueOf(letter.headers, name) !== after);
  const headers = { ...plain };
  for (const action of actions) act(headers, action, facts, old.given ?? []);
  for (const [name] of edited) headers[name] = valueOf(plain, name);
  const changes = Object.entries(headers)
    .map(([name, after]) => [name, { before: valueOf(plain, name), after }] as const)
    .filter(([, { before, after }]) => before !== after);

  const { body, ending } = withEnding(letter.body, old.ending, endingOf(actions));
  return {
    headers: withoutEmpty(headers),
    body,
    styling: { ...old, headers: Object.fromEntries([...changes, ...edited]), ending },
  };
}

function act(headers: Headers, { set = {}, copy = {}, add = {} }: Action, facts: Facts, given: string[]): void {
  const isOpen = ([name]: [string, string]): boolean => !given.includes(name) || valueOf(headers, name) === "";
  for (const [name, value] of Object.entries(set).filter(isOpen)) headers[name] = value;
  for (const [name, source] of Object.entries(copy).filter(isOpen))
    headers[name] = valueOf(facts.headers, source) || valueOf(headers, name);
  for (const [name, value] of Object.entries(add)) {
    const present = valueOf(headers, name);
    if (!present.split(/, */).includes(value)) headers[name] = present === "" ? value : `${present}, ${value}`;
  }
}

function endingOf(actions: Action[]): string {
  const last = (key: "signature" | "beforeSignature"): string =>
    actions.findLast((action) => action[key] !== undefined)?.[key]?.trimEnd() ?? "";
  const [before, signature] = [last("beforeSignature"), last("signature").replace(/^-- ?\n/, "")];
  return `${before && `\n${before}\n`}${signature && `\n-- \n${signature}\n`}`;
}

function withEnding(body: string, old: string, ending: string): { body: string; ending: string } {
  const start = body.lastIndexOf(old);
  if (start < 0) return { body, ending: old };
  return { body: body.slice(0, start) + ending + body.slice(start + old.length), ending };
}
