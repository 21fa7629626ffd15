import type { Need } from "./published.ts";

/** One call's work. The articles' fields are not in it: they are asked for when the script first reads them. */
export interface Order {
  group: unknown;
  /** The script is part of a split. */
  namesGroups: boolean;
  count: number;
  fields: string[];
  needs: Need[];
  /** Whether to collect garbage first. */
  sweep: boolean;
}

/** The sandbox's only way out. The script itself never holds it. */
export interface Host {
  /** One field of every article in the order, as a JSON array. */
  column(name: string): string;
  text(index: number): string;
}

/** Takes and gives JSON. */
export interface Driver {
  describe(module: Record<string, unknown>): string;
  run(order: string): string;
}

/**
 * Calls the script and gives, for each article: null, a score, `[score, ...marks]`, `{ wrong }` or `{ thrown }`.
 * It runs inside the sandbox, from its own source text, so it can use nothing else in this file or outside it.
 */
export function driver(host: Host): Driver {
  type Fields = Record<string | symbol, unknown>;
  type Read = (key: string, index: number) => unknown;
  const SLICE_MILLISECONDS = 50;
  const { parse, stringify } = JSON;
  const { getPrototypeOf, prototype: PLAIN } = Object;
  const now = Date.now.bind(Date);
  const { InternalError } = globalThis as unknown as { InternalError: ErrorConstructor };
  let rule: (article: unknown, group: unknown) => unknown;
  let current: Order | null = null;
  let lacksMessage = false;

  /** Makes objects that fetch a field when it is first read. `listed` are those that `Object.keys` gives. */
  function lazily(listed: string[], unlisted: string[], read: Read): (index: number) => Fields {
    const INDEX = Symbol();
    const known = new Set<unknown>([...listed, ...unlisted]);
    function get(target: Fields, key: string | symbol): unknown {
      if (key in target || !known.has(key)) return target[key];
      return (target[key] = read(key as string, target[INDEX] as number));
    }
    function filled(target: Fields, keys: (string | symbol)[]): Fields {
      for (const key of keys) get(target, key);
      return target;
    }
    const handler: ProxyHandler<Fields> = {
      get,
      has: (target, key) => key in target || known.has(key),
      ownKeys: (target) => Reflect.ownKeys(filled(target, listed)),
      getOwnPropertyDescriptor: (target, key) => Reflect.getOwnPropertyDescriptor(filled(target, [key]), key),
      preventExtensions: (target) => Reflect.preventExtensions(filled(target, listed)),
    };
    return (index) => new Proxy<Fields>({ [INDEX]: index }, handler);
  }

  function articlesOf(order: Order): (index: number) => Fields {
    const columns = Object.create(null) as Record<string, unknown[]>;
    function cell(name: string, index: number): unknown {
      if (order !== current) throw new Error("An article cannot be kept for later; keep its fields instead");
      return (columns[name] ??= parse(host.column(name)) as unknown[])[index];
    }
    function demand(need: Need, index: number): void {
      if (!order.needs.includes(need)) throw new Error(`To read the ${need}, add: export const needs = ["${need}"]`);
      if (need === "parent" || cell("hasMessage", index)) return;
      lacksMessage = true;
      throw new Error("The message is not here yet");
    }
    function headers(name: string, index: number): string[] {
      demand("headers", index);
      return cell(`:${name.toLowerCase()}`, index) as string[];
    }
    const parentAt = lazily(order.fields, [], (key, index) => cell(`^${key}`, index));
    const extras: Record<string, (index: number) => unknown> = {
      header: (index) => (name: string) => headers(name, index)[0] ?? "",
      headers: (index) => (name: string) => [...headers(name, index)],
      parent(index) {
        demand("parent", index);
        return cell("^number", index) === null ? null : parentAt(index);
      },
      text(index) {
        demand("text", index);
        return host.text(index);
      },
    };
    const listed = [...order.fields, ...order.needs.flatMap((need) => (need === "headers" ? ["header", need] : need))];
    return lazily(listed, Object.keys(extras), (key, index) => (extras[key] ? extras[key](index) : cell(key, index)));
  }

  function kindOf(value: unknown): string {
    if (typeof value === "string") return `the string ${stringify(value.slice(0, 40))}`;
    if (typeof value === "number" || typeof value === "boolean") return String(value);
    return `a value of type ${Object.prototype.toString.call(value).slice(8, -1)}`;
  }

  function namesOf(result: unknown): unknown {
    const names = ([] as unknown[]).concat(result);
    const stray = names.findIndex((name) => typeof name !== "string");
    return stray < 0 ? names : { wrong: kindOf(names[stray]) };
  }

  /** JSON would hide what is wrong with NaN, a promise or a function, so the shape is checked on this side. */
  function shapeOf(result: unknown): unknown {
    if (result === undefined || result === null) return null;
    if (current?.namesGroups) return namesOf(result);
    if (Number.isFinite(result)) return result;
    if (typeof result !== "object" || getPrototypeOf(result) !== PLAIN) return { wrong: kindOf(result) };
    const { score = 0, add = [] } = result as Fields;
    for (const key in result)
      if (key !== "score" && key !== "add") return { wrong: `an object with the key ${stringify(key.slice(0, 40))}` };
    if (!Number.isFinite(score)) return { wrong: `${kindOf(score)} as the score` };
    return Array.isArray(add) ? [score].concat(add) : { wrong: `${kindOf(add)} as the marks` };
  }

  function judge(article: Fields, group: unknown): unknown {
    lacksMessage = false;
    try {
      const shape = shapeOf(rule(article, group));
      return lacksMessage ? null : shape;
    } catch (error) {
      // The engine's own errors mean that the stack or the memory is full.
      if (error instanceof InternalError) throw error;
      if (lacksMessage) return null;
      if (!(error instanceof Error)) return { thrown: { message: `Threw ${kindOf(error)}` } };
      return { thrown: { name: error.name, message: String(error.message).slice(0, 1000), stack: error.stack } };
    }
  }

  /** QuickJS collects cycles by their count, whatever texts they hold, and cannot be asked to. So add to the count. */
  function sweep(): void {
    function cycle(): Fields {
      const garbage: Fields = {};
      return (garbage.self = garbage);
    }
    const witness = new WeakRef(cycle());
    while (witness.deref()) cycle();
  }

  return {
    describe(module) {
      rule = module.default as typeof rule;
      return stringify({ kind: Object.prototype.toString.call(rule).slice(8, -1), needs: module.needs });
    },
    run(json) {
      const order = (current = parse(json, (_, value: unknown) => Object.freeze(value)) as Order);
      if (order.sweep) sweep();
      const articleAt = articlesOf(order);
      const results: unknown[] = [];
      // Coming back early makes a long call mean one slow article, never many quick ones.
      const end = now() + SLICE_MILLISECONDS;
      do results.push(judge(articleAt(results.length), order.group));
      while (results.length < order.count && now() < end);
      return stringify(results);
    },
  };
}
