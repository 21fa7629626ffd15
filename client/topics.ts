import type { Topic } from "../api/schemas.ts";
import type { Connection } from "./connection.ts";

export interface TopicFields {
  path?: string;
  position?: number;
  parameters?: Record<string, unknown>;
}

const topicPath = (path: string): string => `/topics/${encodeURIComponent(path)}`;

export class Topics {
  readonly #daemon: Connection;

  constructor(daemon: Connection) {
    this.#daemon = daemon;
  }

  /** Each before those below it. */
  list(): AsyncGenerator<Topic> {
    return this.#daemon.pages("/topics", "topics", { limit: 1000 });
  }

  add(topic: TopicFields & { path: string }): Promise<Topic> {
    return this.#daemon.json("POST", "/topics", topic);
  }

  change(path: string, fields: TopicFields): Promise<Topic> {
    return this.#daemon.json("PATCH", topicPath(path), fields);
  }

  async remove(path: string): Promise<void> {
    await this.#daemon.bytes("DELETE", topicPath(path));
  }
}
