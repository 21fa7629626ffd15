import { hashText } from "../hash.ts";
import { simplifyFuzzy } from "./fuzzy.ts";
import type { Condition, Rule, Test } from "./rules.ts";

/** A test as it is carried out. Rules that ask the same question share one. */
export interface Probe extends Omit<Test, "kind"> {
  /** The same in every scorer. */
  id: number;
  /** Part of an advanced rule. */
  advanced: boolean;
  /** The rules that it is part of. */
  rules: Rule[];
}

/** The probe for each test in the rules. */
export function probesOf(rules: readonly Rule[]): Map<Test, Probe> {
  const byQuestion = new Map<string, Probe>();
  const probes = new Map<Test, Probe>();
  for (const rule of rules) {
    const { advanced } = rule;
    for (const test of testsIn(rule.condition)) {
      const { key, type, match, header } = advanced ? asAdvanced(test) : test;
      const name = header?.toLowerCase();
      const question = JSON.stringify([advanced, key, name, type, match]);
      const probe = byQuestion.get(question) ?? {
        id: hashText(question),
        key,
        type,
        match,
        header: name,
        advanced,
        rules: [],
      };
      if (probe.rules.at(-1) !== rule) probe.rules.push(rule);
      byQuestion.set(question, probe);
      probes.set(test, probe);
    }
  }
  return probes;
}

function testsIn(condition: Condition): Test[] {
  return condition.kind === "test" ? [condition] : [condition.of].flat().flatMap(testsIn);
}

/** Within an advanced rule, Gnus gives several match types another meaning. */
function asAdvanced(test: Test): Test {
  switch (test.type) {
    case "S":
      return { ...test, type: "s" };
    case "R":
      return { ...test, type: "r" };
    case "e":
      return { ...test, type: "E" };
    case "f":
    case "F":
      return { ...test, type: "s", match: simplifyFuzzy(String(test.match)) };
    case "before":
      return { ...test, type: "after" };
    case "after":
      return { ...test, type: "before" };
    default:
      return test;
  }
}

/** Adds a value to the list that a map has under a key. */
export function addTo<K, V>(map: Map<K, V[]>, key: K, value: V): void {
  const values = map.get(key);
  if (values) values.push(value);
  else map.set(key, [value]);
}
