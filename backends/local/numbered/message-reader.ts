import { parseOverview } from "../../../formats/overview.ts";
import type { ReadMessage } from "../../backend.ts";
import { contentHash } from "../content-hash.ts";
import { isMissing } from "../file-error.ts";
import { keyOf, messageIdentity, numberInKey, readArticleFile } from "./article-files.ts";

export function openReader(folder: string): ReadMessage {
  return ({ key, locator }) => {
    const number = numberInKey(key);
    try {
      const { message } = readArticleFile(folder, number);
      // The hash is quicker than the head, which need only be parsed for a message that was edited.
      const isUnchanged = Boolean(locator) && contentHash(message).startsWith(locator ?? "");
      return isUnchanged || keyOf(number, messageIdentity(parseOverview(message))) === key ? message : null;
    } catch (error) {
      if (isMissing(error)) return null;
      throw error;
    }
  };
}
