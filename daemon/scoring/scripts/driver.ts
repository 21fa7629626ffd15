import type { Need } from "./published.ts";

/** One call's work. The articles' fields are not in it: they are asked for when the script first reads them. */
export interface Order {
  group: unknown;
  count: number;
  fields: string[];
  needs: Need[];
  /** Whether to collect garbage first. */
  sweep: boolean;
}

/** Gives one field of every article in the order, as a JSON array. */
export type ReadColumn = (name: string) => string;

/** Takes and gives JSON. */
export interface Driver {
  describe(module: Record<string, unknown>): string;
  run(order: string): string;
}

/**
 * Calls the script for each article, and gives for each: null, a score, `{ score, add }`, `{ wrong }` or `{ thrown }`.
 * It runs inside the sandbox, from its own source text, so it can use nothing else in this file or outside it.
 */
export function driver(readColumn: ReadColumn): Driver {
  type Fields = Record<string | symbol, unknown>;
  const SLICE_MILLISECONDS = 50;
  const { parse, stringify } = JSON;
  const now = Date.now.bind(Date);
  const { InternalError } = globalThis as unknown as { InternalError: ErrorConstructor };
  let rule: (article: unknown, group: unknown) => unknown;
  let current: Order | null = null;
  let lacksMessage = false;

  function articlesOf(order: Order): (index: number) => Fields {
    const columns = new Map<string, unknown[]>();
    const listed = [...order.fields, ...order.needs.filter((need) => need !== "headers")];
    const known = new Set<unknown>([...order.fields, "parent", "text", "header", "headers"]);

    function cell(name: string, index: number): unknown {
      if (order !== current) throw new Error("An article cannot be kept for later; keep its fields instead");
      let column = columns.get(name);
      if (!column) columns.set(name, (column = parse(readColumn(name)) as unknown[]));
      return column[index];
    }
    function needed(need: Need, name: string, index: number): unknown {
      if (!order.needs.includes(need)) throw new Error(`To read the ${need}, add: export const needs = ["${need}"]`);
      const value = cell(name, index);
      if (value !== null || need === "parent") return value;
      lacksMessage = true;
      throw new Error("The message is not here yet");
    }
    function read(key: string, index: number): unknown {
      if (key === "text" || key === "parent") return needed(key, key, index);
      if (key !== "header" && key !== "headers") return cell(key, index);
      return (name: string) => {
        const values = needed("headers", `:${name.toLowerCase()}`, index) as string[];
        return key === "header" ? (values[0] ?? "") : [...values];
      };
    }

    const INDEX = Symbol();
    function fill(article: Fields, key: string | symbol): Fields {
      if (!(key in article) && known.has(key)) article[key] = read(key as string, article[INDEX] as number);
      return article;
    }
    const lazily: ProxyHandler<Fields> = {
      get: (article, key) => fill(article, key)[key],
      has: (article, key) => key in article || known.has(key),
      ownKeys: (article) => Reflect.ownKeys(listed.reduce(fill, article)),
      getOwnPropertyDescriptor: (article, key) => Reflect.getOwnPropertyDescriptor(fill(article, key), key),
      preventExtensions: (article) => Reflect.preventExtensions([...listed, "header", "headers"].reduce(fill, article)),
    };
    return (index) => new Proxy<Fields>({ [INDEX]: index }, lazily);
  }

  function kindOf(value: unknown): string {
    if (typeof value === "string") return `the string ${stringify(value.slice(0, 40))}`;
    if (typeof value === "number" || typeof value === "boolean") return String(value);
    return `a value of type ${Object.prototype.toString.call(value).slice(8, -1)}`;
  }

  /** JSON would hide what is wrong with NaN, a promise or a function, so the shape is checked on this side. */
  function shapeOf(result: unknown): unknown {
    if (result === undefined || result === null) return null;
    if (Number.isFinite(result)) return result;
    if (Object.prototype.toString.call(result) !== "[object Object]") return { wrong: kindOf(result) };
    const { score = 0, add = [] } = result as Fields;
    const stray = Object.keys(result).find((key) => key !== "score" && key !== "add");
    if (stray !== undefined) return { wrong: `an object with the key ${stringify(stray.slice(0, 40))}` };
    if (!Number.isFinite(score)) return { wrong: `${kindOf(score)} as the score` };
    return Array.isArray(add) ? { score, add: [...(add as unknown[])] } : { wrong: `${kindOf(add)} as the marks` };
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
