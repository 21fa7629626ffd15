import { readFileSync, realpathSync } from "node:fs";
import { isMap, isScalar } from "yaml";
import { encodeLike } from "../formats/saved-file.ts";
import { loadConfig } from "./config.ts";
import { parseConfigFile, type ConfigFile } from "./file.ts";
import { replaceFile } from "./replace-file.ts";

/**
 * Adds a server to the configuration, keeping the user's comments, and gives a function that puts the file back.
 * Nothing is written if the result is not valid.
 */
export async function addServer({ path, document }: ConfigFile, name: string, keys: object): Promise<() => void> {
  if (document.hasIn(["servers", name]))
    throw new Error(`${path} already has a server "${name}". Choose another name.`);
  const edited = document.clone();
  const servers = edited.get("servers", true);
  if (!isMap(servers)) {
    const comments = isScalar(servers) ? [servers.commentBefore, servers.comment].filter(Boolean) : [];
    edited.set("servers", Object.assign(edited.createNode({}), { commentBefore: comments.join("\n") }));
  }
  edited.setIn(["servers", name], edited.createNode(keys));
  const text = path.endsWith(".json") ? `${JSON.stringify(edited, null, 2)}\n` : edited.toString({ lineWidth: 0 });
  await loadConfig(parseConfigFile(path, text));
  const [file, before] = [realpathSync(path), readFileSync(path)];
  replaceFile(file, encodeLike(before, text));
  return () => replaceFile(file, before);
}
