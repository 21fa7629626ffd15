import { downloadSetting } from "../../config/agent.ts";
import { expirySettings } from "../../config/expiry.ts";
import { intervalSetting } from "../../config/interval.ts";
import { complaintsOf, printComplaint } from "../../formats/complaints.ts";
import { limits, printBytes } from "../../formats/limits.ts";
import type { Parts } from "../parts.ts";
import { Refusal } from "../refusal.ts";
import { parseParameters, patchParameters, type Parameters } from "./parameters.ts";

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
