import type { z } from "zod";
import type { OptionTools } from "../backend.ts";
import { loginKeys, type LoginOptions } from "../login.ts";
import { remoteKeys, withPort, type RemoteOptions } from "../remote-options.ts";

export type PopOptions = LoginOptions & RemoteOptions;

export const POP_PORTS = { plain: 110, implicit: 995 };

export function popOptions(tools: OptionTools): z.ZodType<PopOptions> {
  return tools.z
    .strictObject({ ...remoteKeys(tools), ...loginKeys(tools) })
    .refine(({ password, passwordCommand }) => password === undefined || passwordCommand === undefined, {
      path: ["passwordCommand"],
      error: 'give either "password" or "passwordCommand"',
    })
    .transform((given) => withPort(given, POP_PORTS));
}
