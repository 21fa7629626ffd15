import { z } from "zod";
import { complaintsOf, type Complaint } from "../complaints.ts";
import { limits } from "../limits.ts";
import { ABBREVIATIONS, faultOfRegexp, fieldRegexp } from "./regexps.ts";
import { JUNK, NOWHERE, type Split } from "./split.ts";

type Path = PropertyKey[];

const regexp = z.string().superRefine((source, check) => {
  const message = faultOfRegexp(source);
  if (message) check.addIssue({ code: "custom", message });
});
const name = z.string().min(1);
const nested = z.unknown().refine((value) => value !== undefined, "is missing");

/** Each kind of rule, under the key that tells it from the others. */
const RULES = {
  header: z.strictObject({
    header: regexp,
    match: regexp,
    except: z.preprocess((given) => [given ?? []].flat(), z.array(regexp)),
    partial: z.boolean().default(false),
    into: nested,
  }),
  all: z.strictObject({ all: z.array(z.unknown()) }),
  methods: z.strictObject({ methods: z.array(z.tuple([name, regexp])) }),
  script: z.strictObject({ script: name }),
  by: z.discriminatedUnion("by", [
    z.strictObject({ by: z.literal("parent"), except: regexp.optional() }),
    z.strictObject({ by: z.literal("groups"), among: regexp.optional(), crosspost: z.boolean().default(true) }),
  ]),
};
const KEYS = Object.keys(RULES) as (keyof typeof RULES)[];

/** Reads a split as YAML or JSON gives it. `label` starts the place of each rule. */
export function splitFromData(data: unknown, label: string): { split: Split; complaints: Complaint[] } {
  const complaints: Complaint[] = [];
  const placeOf = (path: Path): string => [label, ...path.map(String)].join(".");
  const refuse = (path: Path, found: Complaint[]): Split => {
    complaints.push(...found.map((each) => ({ ...each, path: [...path, ...each.path] })));
    return NOWHERE;
  };

  function read(given: unknown, path: Path): Split {
    if (path.length > limits.ruleDepth)
      return refuse(path, [{ path: [], message: `is nested too deeply (the limit is ${limits.ruleDepth})` }]);
    if (given === JUNK) return { kind: "junk" };
    if (typeof given === "string" && given !== "") return { kind: "group", name: given };
    if (Array.isArray(given))
      return { kind: "first", splits: given.map((each, index) => read(each, [...path, index])) };
    const key = KEYS.find((each) => Object.hasOwn(Object(given) as object, each));
    if (!key)
      return refuse(path, [
        { path: [], message: `expected a group, a list, or a rule with one of ${KEYS.join(", ")}` },
      ]);
    const { data: rule, error } = RULES[key].safeParse(given);
    return error ? refuse(path, complaintsOf(error)) : convert(rule, path);
  }

  function convert(rule: z.infer<(typeof RULES)[keyof typeof RULES]>, path: Path): Split {
    if ("header" in rule) {
      const whole = fieldRegexp(ABBREVIATIONS.get(rule.header) ?? rule.header, rule.match, rule.partial);
      const split = read(rule.into, [...path, "into"]);
      return { kind: "field", regexp: whole, except: rule.except, split, place: placeOf(path) };
    }
    if ("all" in rule)
      return { kind: "all", splits: rule.all.map((each, index) => read(each, [...path, "all", index])) };
    if ("script" in rule) return { kind: "script", file: rule.script };
    if ("methods" in rule) {
      const place = (index: number): string => placeOf([...path, "methods", index]);
      return {
        kind: "methods",
        methods: rule.methods.map(([group, source], index) => ({ group, regexp: source, place: place(index) })),
      };
    }
    if (rule.by === "parent") return { kind: "parent", except: rule.except ?? null };
    return { kind: "groups", among: rule.among ?? null, crosspost: rule.crosspost, otherwise: null };
  }

  return { split: read(data, []), complaints };
}
