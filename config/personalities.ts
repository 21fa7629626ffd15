import { z } from "zod";
import type { OptionTools } from "../backends/backend.ts";
import { headerFault, KINDS, type Headers } from "../formats/compose/letter.ts";
import { compilePattern } from "../formats/compose/pattern.ts";
import type { Personalities } from "../formats/compose/personality.ts";
import { messageOf } from "../formats/errors.ts";

// Order matters, and JavaScript would move a key that is a number to the front.
export const settingName = z.string().regex(/^\p{L}/u, "a name starts with a letter");

/** Text that `compile` accepts. It stays text, so that it can be sent to a worker. */
export function compiling(compile: (source: string) => unknown): z.ZodString {
  return z.string().superRefine((source, check) => {
    try {
      compile(source);
    } catch (error) {
      check.addIssue({ code: "custom", message: messageOf(error) });
    }
  });
}

export const pattern = compiling(compilePattern);

export const oneOrMore = <Item>(item: z.ZodType<Item>): z.ZodType<Item[]> =>
  z.preprocess((given): unknown => (Array.isArray(given) ? given : [given]), z.array(item));

const headerName = z.string().toLowerCase();

export const headersSetting: z.ZodType<Headers> = z
  .record(headerName, z.string().trim())
  .superRefine((headers, check) => {
    for (const [name, value] of Object.entries(headers)) {
      const message = headerFault(name, value);
      if (message) check.addIssue({ code: "custom", path: [name], message });
    }
  });

const names = oneOrMore(z.string());

const condition = z
  .strictObject({
    group: pattern,
    header: z.record(headerName, pattern),
    body: pattern,
    recipient: pattern,
    kind: oneOrMore(z.enum(KINDS)),
    all: names,
    any: names,
    not: names,
    unmatched: z.literal(true),
  })
  .partial();

export function personalitiesSetting({ path }: OptionTools): z.ZodType<Personalities> {
  const action = z
    .strictObject({
      identity: z.string(),
      set: headersSetting,
      add: headersSetting,
      copy: headersSetting.pipe(z.record(z.string(), headerName)),
      signature: z.string(),
      signatureFile: path,
      beforeSignature: z.string(),
    })
    .partial();
  const choices = z.record(z.string(), names).default({});
  return z
    .strictObject({
      conditions: z.record(settingName, condition).default({}),
      actions: z.record(settingName, action).default({}),
      reply: choices,
      forward: choices,
      resend: choices,
      new: choices,
    })
    .superRefine(checkNames)
    .prefault({});
}

function checkNames(given: Personalities, check: z.RefinementCtx): void {
  const expect = (wanted: string[], known: string[], path: string[], what: string): void => {
    for (const name of wanted.filter((each) => !known.includes(each)))
      check.addIssue({ code: "custom", path, message: `"${name}" is not the name of ${what}` });
  };
  const conditions = Object.keys(given.conditions);
  for (const [index, [name, each]] of Object.entries(given.conditions).entries()) {
    for (const key of ["all", "any", "not"] as const)
      expect(each[key] ?? [], conditions.slice(0, index), ["conditions", name, key], "a condition above this one");
  }
  for (const purpose of ["reply", "forward", "resend", "new"] as const) {
    for (const [name, actions] of Object.entries(given[purpose])) {
      expect([name], conditions, [purpose, name], "a condition");
      expect(actions, Object.keys(given.actions), [purpose, name], "an action");
    }
  }
}
