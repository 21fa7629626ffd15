import { downloadSetting } from "../../config/agent.ts";
import { expirySettings } from "../../config/expiry.ts";
import { intervalSetting } from "../../config/interval.ts";
import { complaintsOf, printComplaint } from "../../formats/complaints.ts";
import { limits, printBytes } from "../../formats/limits.ts";
import type { Parts } from "../parts.ts";
import { Refusal } from "../refusal.ts";
import type { GroupRow } from "../store/groups.ts";
import type { Store } from "../store/store.ts";
import { lineage, topicByPath } from "../store/topics.ts";

export type Parameters = Record<string, unknown>;

export function parseParameters(json: string): Parameters {
  return JSON.parse(json) as Parameters;
}

/** Sets the keys of `patch` in stored parameters. A null removes its key. */
export function patchParameters(json: string, patch: Parameters = {}): string {
  const entries = Object.entries({ ...parseParameters(json), ...patch });
  return JSON.stringify(Object.fromEntries(entries.filter(([, value]) => value !== null)));
}

/** The parameters that hold in a topic: its own, over those of the topics above it. */
export function topicParameters(store: Store, path: string | null): Parameters {
  const layers = (path === null ? [] : lineage(path)).map((step) => topicByPath(store, step)?.parameters ?? "{}");
  return Object.fromEntries(layers.flatMap((layer) => Object.entries(parseParameters(layer))));
}

/** The parameters that hold in a group: its own, over those of its topics. */
export function groupParameters(store: Store, group: GroupRow): Parameters {
  return { ...topicParameters(store, group.topic), ...parseParameters(group.parameters) };
}

/** Refuses a bad value of a parameter that the daemon acts on. All other names are the clients' own. */
export function checkParameters({ agent }: Pick<Parts, "agent">, parameters: Parameters = {}, stored = "{}"): void {
  if (
    Buffer.byteLength(patchParameters(stored, parameters)) > Math.max(limits.parameterBytes, Buffer.byteLength(stored))
  )
    throw new Refusal("too large", `The parameters would be over the limit of ${printBytes(limits.parameterBytes)}.`);
  const known = expirySettings.extend({
    interval: intervalSetting.optional(),
    download: downloadSetting(agent.settings.categories).optional(),
  });
  const { error } = known.safeParse(parseParameters(patchParameters("{}", parameters)));
  if (error) throw new Refusal("invalid", `Bad parameters: ${complaintsOf(error).map(printComplaint).join("; ")}`);
}
