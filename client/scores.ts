import type { Overview } from "../api/schemas.ts";
import type { Checked, Explanation, KillImport, Preview, Rule, RuleFiles, Script } from "../api/score-schemas.ts";
import { groupPath, withQuery, type Connection, type Query } from "./connection.ts";

export type { Explanation, Preview, Rule };

export interface RuleFields {
  key?: string;
  match?: string | number;
  score?: number;
  type?: string;
  header?: string;
  temporary?: boolean;
  lisp?: string;
}

/** A score file by its name, or a group's own. Without either, all.SCORE. */
export type Destination = { file?: string; group?: string };

export type Thresholds = Record<string, number | null>;

export interface Adjustment {
  by: string;
  score?: number;
  temporary?: boolean;
  scope?: "group" | "all";
}

export interface Draft {
  add?: RuleFields & Destination;
  change?: RuleFields & { id: string };
  remove?: string;
  thresholds?: Destination & { set: Thresholds };
  script?: { name: string; source: string | null };
  in?: string;
  limit?: number;
}

const articlePath = (group: string, number: number): string => `${groupPath(group)}/articles/${number}`;
const rulePath = (id: string): string => `/scores/rules/${encodeURIComponent(id)}`;
const scriptPath = (name: string): string => `/scores/scripts/${encodeURIComponent(name)}`;

/** Scores, and the rules that give them. */
export class Scores {
  readonly #daemon: Connection;

  constructor(daemon: Connection) {
    this.#daemon = daemon;
  }

  explain(group: string, number: number): Promise<Explanation> {
    return this.#daemon.json("GET", `${articlePath(group, number)}/score`);
  }

  adjust(group: string, number: number, adjustment: Adjustment): Promise<Explanation> {
    return this.#daemon.json("POST", `${articlePath(group, number)}/score`, adjustment);
  }

  setByHand(group: string, number: number, score: number | null): Promise<Explanation> {
    return this.#daemon.json("PUT", `${articlePath(group, number)}/score`, { score });
  }

  setThread(group: string, number: number, state: "muted" | "watched" | "normal"): Promise<Explanation> {
    return this.#daemon.json("PATCH", `${articlePath(group, number)}/thread`, { state });
  }

  best(query: Query = {}): AsyncGenerator<Overview> {
    return this.#daemon.pages("/best", "articles", query);
  }

  rules(query: Query = {}): AsyncGenerator<Rule> {
    return this.#daemon.pages("/scores/rules", "rules", query);
  }

  addRule(rule: RuleFields & Destination): Promise<Rule> {
    return this.#daemon.json("POST", "/scores/rules", rule);
  }

  changeRule(id: string, fields: RuleFields): Promise<Rule> {
    return this.#daemon.json("PATCH", rulePath(id), fields);
  }

  async removeRule(id: string): Promise<void> {
    await this.#daemon.bytes("DELETE", rulePath(id));
  }

  files(group?: string): Promise<RuleFiles> {
    return this.#daemon.json("GET", withQuery("/scores/files", { group }));
  }

  async setThresholds(destination: Destination, thresholds: Thresholds): Promise<void> {
    await this.#daemon.bytes("PATCH", withQuery("/scores/thresholds", destination), thresholds);
  }

  importKillFile(destination: Destination, file: Uint8Array): Promise<KillImport> {
    return this.#daemon.json("POST", withQuery("/scores/kill-file", destination), file);
  }

  script(name: string): Promise<Script> {
    return this.#daemon.json("GET", scriptPath(name));
  }

  async saveScript(name: string, source: string): Promise<void> {
    await this.#daemon.bytes("PUT", scriptPath(name), { source });
  }

  async removeScript(name: string): Promise<void> {
    await this.#daemon.bytes("DELETE", scriptPath(name));
  }

  preview(draft: Draft): Promise<Preview> {
    return this.#daemon.json("POST", "/scores/preview", draft);
  }

  check(): Promise<Checked> {
    return this.#daemon.json("POST", "/scores/check");
  }
}
