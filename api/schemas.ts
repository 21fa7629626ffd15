import { z } from "zod";

// What replies hold. Clients get their types from here.

const range = z.string().describe('Newsrc text, as in "1-5,9"');
const time = z.iso.datetime();
const parameters = z.record(z.string(), z.unknown());
const next = z.string().nullable().describe("The cursor of the next page; null on the last");

export const Seq = z.object({ seq: z.int() });

export const Group = z.object({
  id: z.string(),
  server: z.string(),
  name: z.string(),
  title: z.string().nullable(),
  description: z.string().nullable(),
  source: z.string().nullable().describe("A feed's URL, a virtual group's regexp or a saved search's query"),
  site: z.string().nullable(),
  level: z.int(),
  topic: z.string().nullable(),
  writable: z.boolean().describe("Articles can be put in it and taken out"),
  total: z.int(),
  unread: z.int(),
  role: z
    .enum(["inbox", "sent", "drafts", "archive", "junk", "trash", "all", "flagged"])
    .nullable()
    .describe("What a mail folder is for"),
  estimate: z.int().nullable().describe("About how many articles the source holds"),
  read: range.optional().describe("Left out only with ranges=false, like marks"),
  marks: z.record(z.string(), range).optional(),
  parameters: parameters.describe("Its own over those of its topics"),
  ownParameters: parameters,
  syncedAt: time.nullable(),
  nextTry: time.nullable().describe("Null if it is not polled"),
  error: z.string().nullable(),
});
export const Groups = z.object({ groups: z.array(Group), next });

export const Topic = z.object({ path: z.string(), position: z.int(), parameters, ownParameters: parameters });
export const Topics = z.object({ topics: z.array(Topic), next });

const Heading = z.object({
  messageId: z.string(),
  subject: z.string(),
  from: z.object({ name: z.string(), address: z.string() }),
  to: z.string(),
  cc: z.string(),
  date: time.nullable(),
  references: z.array(z.string()),
  lines: z.int(),
  bytes: z.int(),
  link: z.string().nullable(),
});

export const Overview = z.object({
  group: z.string(),
  number: z.int(),
  ...Heading.shape,
  score: z.number(),
  provisional: z.boolean().describe("Some rule still waits for the body"),
  hidden: z.boolean(),
  offline: z.boolean().describe("Its body can be read without a network"),
  marks: z.array(z.string()),
  parent: z.int().nullable(),
  thread: z.int(),
});
const Listed = Overview.extend({ line: z.string().optional().describe("Its summary line, if a format was given") });
export const Overviews = z.object({ articles: z.array(Listed), next });
export const Neighbour = z.object({ article: Overview.nullable() });

const Snippet = z.object({
  text: z.string().describe("Plain text, never markup"),
  matches: z.array(z.tuple([z.int(), z.int()])).describe("Start and end of each, in UTF-16 code units"),
});
export const Results = z.object({
  total: z.int(),
  complete: z.boolean().describe("False while the index is catching up"),
  articles: z.array(Overview.extend({ snippet: Snippet.nullish().describe("Null if the body is not held") })),
  next,
});

const Content = z.object({
  text: z.string(),
  html: z.string().nullable().describe("Sanitised"),
  blockedImages: z.int().describe("Remote images that were left out; images=true keeps them"),
  headers: z.array(z.object({ name: z.string(), value: z.string() })),
  attachments: z.array(
    z.object({
      filename: z.string(),
      contentType: z.string(),
      bytes: z.int(),
      inline: z.boolean(),
      remote: z.boolean().describe("A feed's enclosure: the url is on another host, so do not send the token there"),
      url: z.string(),
    }),
  ),
  sections: z
    .array(z.object({ kind: z.enum(["text", "attribution", "quote", "signature"]), depth: z.int(), text: z.string() }))
    .optional()
    .describe("With sections=true. Joined, they are the text"),
  problems: z.array(z.string()).describe("What was wrong with the message"),
});
export const Article = Overview.extend(Content.shape);
export const Message = Heading.extend(Content.shape);
const Enclosed = Heading.extend({ position: z.int(), url: z.string().describe("Where to read it") });
export const Digest = z.object({ messages: z.array(Enclosed), problems: z.array(z.string()), next });
export const Parent = z.object({ article: Overview.nullable(), url: z.string().describe("Where to read it") });

export const Thread = z.object({
  id: z.int(),
  subject: z.string(),
  total: z.int(),
  unread: z.int(),
  score: z.number(),
  articles: z.array(Listed),
  omitted: z.int().describe("Articles left out, past the limit on one reply. The list of articles has them all"),
});
export const Threads = z.object({ threads: z.array(Thread), next });

export const Change = z.object({
  seq: z.int(),
  type: z.enum(["articles", "marks", "scores", "removed", "group"]),
  group: z.string(),
  articles: range.optional(),
  add: z.array(z.string()).optional(),
  remove: z.array(z.string()).optional(),
  archived: z.literal(true).optional().describe("The removed articles only lost a label, as on Gmail"),
});
export const Changes = z.object({ changes: z.array(Change), next });

const Trouble = z.object({ server: z.string(), group: z.string().nullable(), message: z.string() });
export const Synced = z.object({ seq: z.int(), errors: z.array(Trouble), warnings: z.array(Trouble) });

export const RuleProblem = z.object({ file: z.string(), line: z.int().nullable(), message: z.string() });

export const Timetable = z.object({
  group: z.string(),
  syncedAt: time.nullable(),
  nextTry: time.nullable(),
  error: z.string().nullable(),
});

export const AgentState = z.object({
  unplugged: z.boolean(),
  cacheSize: z.int(),
  bytes: z.object({ cached: z.int(), downloaded: z.int(), onlyCopies: z.int() }),
});

export const Status = z.object({
  version: z.string(),
  idle: z.boolean(),
  seq: z.int(),
  servers: z.record(
    z.string(),
    z.object({
      backend: z.string(),
      state: z.enum(["ok", "offline", "error"]),
      error: z.string().nullable(),
      problems: z.array(z.string()).describe("What is wrong with its split"),
    }),
  ),
  unplugged: z.boolean(),
  queuedMarks: z.int().describe("Changes of marks that their source has yet to get"),
  jobs: z.array(
    z.object({
      kind: z.enum(["sync", "score", "download", "index"]),
      group: z.string().nullable(),
      done: z.int(),
      total: z.int().nullable(),
    }),
  ),
  groups: z.array(Timetable).optional().describe("The subscribed ones"),
  webhooks: z.record(z.string(), z.object({ queued: z.int(), error: z.string().nullable() })),
  storage: z.object({
    error: z.string().nullable().describe("Why the data folder cannot be written to"),
    notices: z.array(z.string()).describe("What became of damaged databases, and what to do"),
  }),
  search: z.object({ error: z.string().nullable() }),
  scoring: z.object({ error: z.string().nullable(), problems: z.array(RuleProblem) }),
});

export const Fetched = z.object({ seq: z.int(), fetched: z.int() });
export const Imported = z.object({
  added: z.array(z.string()),
  known: z.array(z.string()),
  problems: z.array(z.string()),
});
const Remark = z.object({ where: z.string(), why: z.string() });
export const GnusImport = z.object({
  servers: z.array(
    z.object({
      gnus: z.string(),
      server: z.string(),
      waiting: z.boolean().describe("Its groups are kept until the configuration has the server"),
      matchedBy: z.enum(["hand", "earlier", "place", "name", "backend"]).nullable(),
      groups: z.int().describe("Without zombie and killed ones"),
    }),
  ),
  topics: z.int(),
  configuration: z.string().nullable().describe("YAML that adds the servers that are missing"),
  omissions: z.array(Remark).describe("What was not carried over"),
  advice: z.array(z.string()),
});
export const ExportedNewsrc = z.object({ server: z.string(), text: z.string(), warnings: z.array(Remark) });
export const Problem = z.object({ type: z.string(), title: z.string(), status: z.int(), detail: z.string() });

export type AgentState = z.infer<typeof AgentState>;
export type Timetable = z.infer<typeof Timetable>;
export type Article = z.infer<typeof Article>;
export type Change = z.infer<typeof Change>;
export type Content = z.infer<typeof Content>;
export type Fetched = z.infer<typeof Fetched>;
export type Group = z.infer<typeof Group>;
export type Heading = z.infer<typeof Heading>;
export type ExportedNewsrc = z.infer<typeof ExportedNewsrc>;
export type GnusImport = z.infer<typeof GnusImport>;
export type Imported = z.infer<typeof Imported>;
export type Enclosed = z.infer<typeof Enclosed>;
export type Listed = z.infer<typeof Listed>;
export type Message = z.infer<typeof Message>;
export type Overview = z.infer<typeof Overview>;
export type Problem = z.infer<typeof Problem>;
export type Results = z.infer<typeof Results>;
export type Seq = z.infer<typeof Seq>;
export type Status = z.infer<typeof Status>;
export type Synced = z.infer<typeof Synced>;
export type Thread = z.infer<typeof Thread>;
export type Topic = z.infer<typeof Topic>;
