import type { Command } from "commander";
import type { Client } from "../../client/client.ts";
import { take } from "../arguments.ts";
import { connect, groupId } from "../connect.ts";
import { show } from "../output.ts";

type Parameters = Record<string, unknown>;

export function parametersCommand(program: Command): void {
  program
    .command("parameters")
    .description("show or set the parameters of a group or topic, inherited ones included")
    .argument("<group>", "or, with --of-topic, a topic's path")
    .argument("[settings...]", "each as NAME=VALUE, in JSON or else as text; NAME= removes one")
    .option("--of-topic", "those of a topic, which its groups inherit")
    .action(async (given: string, settings: string[], { ofTopic }: { ofTopic?: boolean }, command: Command) => {
      const patch = settings.length > 0 ? Object.fromEntries(settings.map(parseSetting)) : undefined;
      const parameters = await (ofTopic ? topicParameters : groupParameters)(connect(command), given, patch);
      const lines = Object.entries(parameters).map(([name, value]) => `${name}=${JSON.stringify(value)}`);
      show(command, { parameters }, () => (lines.length > 0 ? lines : ["It has no parameters."]));
    });
}

function parseSetting(setting: string): [string, unknown] {
  const [, name, text] = /^([^=]+)=(.*)$/s.exec(setting) ?? [];
  if (name === undefined || text === undefined) throw new Error(`Write "${setting}" as NAME=VALUE.`);
  try {
    return [name, JSON.parse(text || "null")];
  } catch {
    return [name, text];
  }
}

async function groupParameters(client: Client, given: string, parameters?: Parameters): Promise<Parameters> {
  const id = await groupId(client, given);
  return (await (parameters ? client.changeGroup(id, { parameters }) : client.group(id, { ranges: false }))).parameters;
}

async function topicParameters(client: Client, path: string, parameters?: Parameters): Promise<Parameters> {
  if (parameters) return (await client.topics.change(path, { parameters })).parameters;
  const topic = (await take(client.topics.list())).find((each) => each.path === path);
  if (!topic) throw new Error(`There is no topic "${path}". "tidings subscribe GROUP --topic PATH" makes one.`);
  return topic.parameters;
}
