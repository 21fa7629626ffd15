const KB = 1024;
const MB = 1024 * KB;

/** Every limit on input, each well above real use. docs/limits.md lists them. */
export const limits = {
  messageBytes: 100 * MB,
  /** How much of a message's head is read for its overview. */
  headBytes: 1 * MB,
  /** How much of one header an overview keeps. */
  headerChars: 8 * KB,
  /** How many ancestors an overview keeps: the first and the nearest ones. */
  references: 100,
  /** After decompression. */
  feedBytes: 50 * MB,
  feedEntries: 50_000,
  /** Tags and runs of text in one feed. */
  feedTokens: 4_000_000,
  /** How much text the entities that a feed declares may add to it. */
  feedEntityChars: 1 * MB,
  /** How much of an entry's title or author its message keeps. */
  feedHeaderChars: 1000,
  /** How many of the feeds that a page announces are tried. */
  pageFeedLinks: 5,
  /** The longest that a web server can make us wait with Retry-After. */
  retryAfterDays: 7,
  requestsPerHost: 4,
  redirects: 10,
  xmlDepth: 200,
  /** Lists within each other, in a score file or other Lisp. */
  lispDepth: 200,
  mimeDepth: 64,
  mimeParts: 10_000,
  htmlDepth: 256,
  /** Quotations and lists within each other, in HTML. */
  htmlIndents: 32,
  /** A message with more HTML than this, or with more tags, is shown as text. */
  htmlBytes: 5 * MB,
  htmlTags: 50_000,
  htmlAttributes: 40,
  /** All the images that are put into one message's HTML, together. */
  inlineImageBytes: 5 * MB,
  imapLineBytes: 50 * MB,
  nntpLineBytes: 1 * MB,
  /** How much of a list of article numbers is read at a time. */
  nntpNumbersBytes: 8 * MB,
  /** How many numbers are tried one by one on a news server that cannot list them. */
  nntpProbedNumbers: 100_000,
  /** A command to the NNTP listener, with its line end (RFC 3977, section 3.1). */
  nntpCommandBytes: 512,
  nntpClients: 200,
  /** How long a client of the NNTP listener may be silent, before it has logged in and after. */
  nntpLoginSeconds: 180,
  nntpSilenceSeconds: 1800,
  /** How long a client may leave a reply unread. */
  readerStallSeconds: 120,
  /** Ids in one request to the Google Reader API, or in one page of its reply. */
  itemIds: 10_000,
  /** All the files of one draft, which encoding makes a third larger. */
  attachmentBytes: 70 * MB,
  draftHeaderChars: 64 * KB,
  /** How many articles one draft can answer or forward. */
  draftArticles: 1000,
  /** How much of an article's text the conditions of personalities see. */
  conditionTextChars: 256 * KB,
  /** The URL and headers of a request, or the headers that come with a feed. */
  httpHeadBytes: 64 * KB,
  /** What a client may send on the event socket, where it has nothing to say. */
  socketFrameBytes: 1 * KB,
  requestBytes: 1 * MB,
  opmlBytes: 10 * MB,
  newsrcBytes: 32 * MB,
  /** Ranges in a newsrc are cut off here, which leaves room for numbers after them. */
  newsrcNumber: 2 ** 48,
  /** A score file or a script. */
  ruleFileBytes: 20 * MB,
  /** Steps in the path of a score file, below the score folder. */
  scoreFolderDepth: 8,
  watchedRuleFolders: 500,
  /** How many faults in score files and scripts are reported. */
  ruleProblems: 200,
  configBytes: 10 * MB,
  /** Long enough to type a passphrase. */
  passwordCommandSeconds: 120,
  sendmailSeconds: 600,
  webhookSeconds: 30,
  /** A mail store's list of groups. */
  activeBytes: 10 * MB,
  queryChars: 4 * KB,
  queryTerms: 200,
  /** Parentheses and negations within each other, in a search. */
  queryDepth: 32,
  /** How much of a message's text a search covers. */
  indexedChars: 32 * MB,
  /** A summary format, and the widest field that it may ask for. */
  formatChars: 500,
  formatColumns: 500,
  summaryLineChars: 16 * KB,
  /** Quotes and the stretches between them that are told apart in one text. */
  textSections: 10_000,
  pageSize: 1000,
  /** In one reply, whether it is a thread or a page of them. */
  threadArticles: 10_000,
  marksInChange: 100,
  changesKept: 100_000,
  undoSteps: 100,
  nameChars: 500,
  /** The URL or regexp of a group that a client adds. */
  groupSourceChars: 10_000,
  topicDepth: 32,
  parameterDepth: 32,
  /** Those of one group or topic together, as JSON. */
  parameterBytes: 1 * MB,
  /** Operators within each other, in an advanced score rule. */
  ruleDepth: 100,
  /** How often a regexp in a score file may take too long before it is given up. */
  regexpFailures: 20,
  /** How much of each header a split sees, as in Gnus. */
  splitLineChars: 2048,
  /** How many groups a split can send one message to. */
  splitGroups: 50,
  /** How long a delivered message is remembered, to tell its duplicates. */
  duplicateDays: 90,
  /** How many different failures of one mail source are reported. */
  deliveryProblems: 10,
  popLineBytes: 64 * KB,
  /** A POP server's list of messages. */
  popListBytes: 50 * MB,
  scriptBytes: 256 * KB,
  /** Processor time that a script has for loading, and for each article. */
  scriptMilliseconds: 500,
  /** All of one script's sandbox, the engine's own 6 MB included. */
  scriptMemoryBytes: 32 * MB,
  scriptStackBytes: 256 * KB,
  /** How much of an article's text a script sees. */
  scriptTextChars: 256 * KB,
  /** The most that a script can add to a score, or take from it. */
  scriptScore: 1_000_000_000,
  scriptMarks: 32,
  /** How many different failures of one script are reported. */
  scriptProblems: 10,
  /** Groups within each other, in an Emacs regexp. */
  regexpDepth: 100,
  /** The parts of an Emacs regexp, with its counted repetitions written out. */
  regexpSize: 200_000,
  /** What a regexp may spend on one text, with back-references and without, and on top of that for each character. */
  regexpSteps: 5_000_000,
  regexpLinearSteps: 200_000_000,
  regexpStepsPerChar: 100,
  /** How many numbers a regexp with back-references may keep to go back to, which bounds its memory. */
  regexpTrail: 8_000_000,
} as const;

/** A size as an error message gives it. */
export function printBytes(bytes: number): string {
  return bytes >= MB ? `${Math.round(bytes / MB)} MB` : `${Math.ceil(bytes / KB)} KB`;
}
