/** What articles and threads can be sorted by. Each has an index that leads with the shelf: see scan.ts. */
const sortIndexes = (table: string): string => `
  CREATE INDEX ${table}ByNumber ON ${table} (groupId, shelf, number);
  CREATE INDEX ${table}ByDate ON ${table} (groupId, shelf, dateKey, number);
  CREATE INDEX ${table}ByScore ON ${table} (groupId, shelf, score, number);
  CREATE INDEX ${table}ByFrom ON ${table} (groupId, shelf, uninteresting, fromKey, number);
  CREATE INDEX ${table}ByRecipient ON ${table} (groupId, shelf, uninteresting, toKey, number);
  CREATE INDEX ${table}ByLabels ON ${table} (groupId, shelf, labelKey, number);
  CREATE INDEX ${table}BySubject ON ${table} (groupId, shelf, subjectKey, number);
  CREATE INDEX ${table}ByLines ON ${table} (groupId, shelf, lines, number);`;

const first = `
  CREATE TABLE listedServers (name TEXT PRIMARY KEY) STRICT, WITHOUT ROWID;

  CREATE TABLE notes (
    server TEXT NOT NULL, key TEXT NOT NULL, value TEXT NOT NULL, PRIMARY KEY (server, key)
  ) STRICT, WITHOUT ROWID;

  CREATE TABLE tokens (name TEXT PRIMARY KEY, digest BLOB NOT NULL UNIQUE, createdAt INTEGER NOT NULL) STRICT;

  CREATE TABLE topics (path TEXT PRIMARY KEY, position INTEGER NOT NULL, parameters TEXT NOT NULL) STRICT;

  CREATE TABLE groups (
    id INTEGER PRIMARY KEY AUTOINCREMENT, fullName TEXT NOT NULL UNIQUE, server TEXT NOT NULL, name TEXT NOT NULL,
    level INTEGER NOT NULL, levelChosen INTEGER NOT NULL DEFAULT 0, topic TEXT, parameters TEXT NOT NULL DEFAULT '{}',
    definition TEXT, definedBy TEXT, deleted INTEGER NOT NULL DEFAULT 0,
    listed INTEGER NOT NULL DEFAULT 1, virtual INTEGER NOT NULL DEFAULT 0,
    title TEXT, description TEXT, site TEXT, source TEXT, estimate INTEGER, role TEXT,
    cursor TEXT, high INTEGER NOT NULL DEFAULT 0, numberOffset INTEGER NOT NULL DEFAULT 0,
    restoredHigh INTEGER NOT NULL DEFAULT 0, listing INTEGER NOT NULL DEFAULT 0, listingOpen INTEGER NOT NULL DEFAULT 0,
    total INTEGER NOT NULL DEFAULT 0, unread INTEGER NOT NULL DEFAULT 0,
    syncedAt INTEGER, notBefore INTEGER, stopped INTEGER NOT NULL DEFAULT 0, error TEXT, problems TEXT,
    rulesHash TEXT DEFAULT '', adaptive INTEGER NOT NULL DEFAULT 0,
    triedAt INTEGER, changedAt INTEGER, failures INTEGER NOT NULL DEFAULT 0, fault TEXT
  ) STRICT;
  CREATE INDEX groupsByServer ON groups (server, level);
  CREATE INDEX groupsAlive ON groups (fullName) WHERE level <= 7;
  CREATE INDEX groupsDefined ON groups (server) WHERE definition IS NOT NULL;
  CREATE INDEX groupsDeleted ON groups (id) WHERE deleted;
  CREATE INDEX groupsFilled ON groups (id) WHERE high > 0;
  CREATE INDEX groupsByTopic ON groups (topic) WHERE topic IS NOT NULL;

  CREATE TABLE articles (
    id INTEGER PRIMARY KEY AUTOINCREMENT, groupId INTEGER NOT NULL, number INTEGER NOT NULL,
    ownNumber INTEGER NOT NULL, key TEXT NOT NULL, locator TEXT, listing INTEGER NOT NULL,
    marks TEXT NOT NULL, shelf INTEGER NOT NULL, score INTEGER NOT NULL,
    low INTEGER NOT NULL, hidden INTEGER NOT NULL, provisional INTEGER NOT NULL,
    offline INTEGER NOT NULL, sourceMarks TEXT, digest INTEGER, arrivedAt INTEGER NOT NULL,
    thread INTEGER NOT NULL, parent INTEGER, gatherHash INTEGER, standalone INTEGER NOT NULL,
    idHash INTEGER NOT NULL, fingerprint INTEGER NOT NULL, crosspost INTEGER,
    date INTEGER, zone INTEGER NOT NULL, lines INTEGER NOT NULL, bytes INTEGER NOT NULL, chars INTEGER NOT NULL,
    dateKey INTEGER NOT NULL, fromKey TEXT NOT NULL, subjectKey TEXT NOT NULL,
    toKey TEXT NOT NULL, labelKey TEXT NOT NULL, uninteresting INTEGER NOT NULL,
    messageId TEXT NOT NULL, subject TEXT NOT NULL, sender TEXT NOT NULL, senderName TEXT NOT NULL,
    senderAddress TEXT NOT NULL, refs TEXT NOT NULL, link TEXT, extra TEXT NOT NULL
  ) STRICT;
  CREATE UNIQUE INDEX articlesNumbered ON articles (groupId, number);
  CREATE UNIQUE INDEX articlesByKey ON articles (groupId, key);
  CREATE INDEX articlesByArrival ON articles (groupId);
  CREATE INDEX articlesByShelf ON articles (groupId, shelf);
  CREATE INDEX articlesById ON articles (idHash, groupId, fingerprint, listing);
  CREATE INDEX articlesByThread ON articles (thread, parent);
  CREATE INDEX articlesToGather ON articles (groupId, gatherHash, dateKey) WHERE gatherHash IS NOT NULL;
  CREATE INDEX articlesCrossposted ON articles (crosspost) WHERE crosspost IS NOT NULL;
  CREATE INDEX articlesProvisional ON articles (groupId, number) WHERE provisional;
  CREATE INDEX articlesBest ON articles (score, dateKey) WHERE shelf = 1;
  ${sortIndexes("articles")}

  CREATE TABLE threads (
    id INTEGER PRIMARY KEY, groupId INTEGER NOT NULL, number INTEGER NOT NULL, shelf INTEGER NOT NULL,
    total INTEGER NOT NULL, score INTEGER NOT NULL, lines INTEGER NOT NULL,
    dateKey INTEGER NOT NULL, fromKey TEXT NOT NULL, subjectKey TEXT NOT NULL,
    toKey TEXT NOT NULL, labelKey TEXT NOT NULL, uninteresting INTEGER NOT NULL
  ) STRICT;
  ${sortIndexes("threads")}

  CREATE TABLE missingAncestors (
    groupId INTEGER NOT NULL, idHash INTEGER NOT NULL, articleId INTEGER NOT NULL,
    PRIMARY KEY (groupId, idHash, articleId)
  ) STRICT, WITHOUT ROWID;

  CREATE TABLE markSpans (
    groupId INTEGER NOT NULL, mark TEXT NOT NULL, low INTEGER NOT NULL, high INTEGER NOT NULL,
    PRIMARY KEY (groupId, mark, low)
  ) STRICT, WITHOUT ROWID;

  CREATE TABLE tombstones (
    groupId INTEGER NOT NULL, number INTEGER NOT NULL, ownNumber INTEGER NOT NULL, key TEXT,
    fingerprint INTEGER NOT NULL, marks TEXT, forgotten INTEGER NOT NULL, PRIMARY KEY (groupId, number)
  ) STRICT, WITHOUT ROWID;
  CREATE INDEX tombstonesByKey ON tombstones (groupId, key);
  CREATE INDEX tombstonesByFingerprint ON tombstones (groupId, fingerprint);

  CREATE TABLE links (
    mirrorId INTEGER NOT NULL, originId INTEGER NOT NULL, PRIMARY KEY (mirrorId, originId)
  ) STRICT, WITHOUT ROWID;
  CREATE INDEX linksByOrigin ON links (originId);

  CREATE TABLE bodies (articleId INTEGER PRIMARY KEY, raw BLOB NOT NULL) STRICT;

  CREATE TABLE holdings (
    id INTEGER PRIMARY KEY AUTOINCREMENT, articleId INTEGER NOT NULL UNIQUE, kind TEXT NOT NULL,
    bytes INTEGER NOT NULL, usedAt INTEGER NOT NULL
  ) STRICT;
  CREATE INDEX holdingsByUse ON holdings (kind, usedAt, bytes);

  CREATE TABLE outbox (
    id INTEGER PRIMARY KEY AUTOINCREMENT, groupId INTEGER NOT NULL, articleId INTEGER NOT NULL, mark TEXT NOT NULL,
    marked INTEGER NOT NULL, UNIQUE (articleId, mark)
  ) STRICT;
  CREATE INDEX outboxByGroup ON outbox (groupId);

  CREATE TABLE scoreRequests (
    id INTEGER PRIMARY KEY AUTOINCREMENT, articleId INTEGER NOT NULL UNIQUE, groupId INTEGER NOT NULL
  ) STRICT;
  CREATE INDEX scoreRequestsByGroup ON scoreRequests (groupId);

  CREATE TABLE lessons (articleId INTEGER PRIMARY KEY, groupId INTEGER NOT NULL, lesson TEXT, learnt TEXT) STRICT;
  CREATE INDEX lessonsPending ON lessons (groupId) WHERE lesson IS NOT learnt;

  CREATE TABLE deposits (
    receipt TEXT PRIMARY KEY, groupId INTEGER NOT NULL, afterId INTEGER NOT NULL, fingerprint INTEGER NOT NULL,
    digest TEXT, marks TEXT NOT NULL, done INTEGER NOT NULL, articleId INTEGER
  ) STRICT;
  CREATE INDEX depositsByGroup ON deposits (groupId, articleId);

  CREATE TABLE transfers (
    id INTEGER PRIMARY KEY AUTOINCREMENT, job INTEGER NOT NULL, articleId INTEGER NOT NULL, groupId INTEGER NOT NULL,
    targetId INTEGER NOT NULL, removes INTEGER NOT NULL, dropping TEXT
  ) STRICT;
  CREATE INDEX transfersByJob ON transfers (job);
  CREATE INDEX transfersByArticle ON transfers (articleId);

  CREATE TABLE arrivals (articleId INTEGER PRIMARY KEY, judgedAt INTEGER) STRICT;
  CREATE INDEX arrivalsByTime ON arrivals (judgedAt);

  CREATE TABLE deliveries (
    id INTEGER PRIMARY KEY, webhook TEXT NOT NULL, fingerprint INTEGER NOT NULL, uuid TEXT NOT NULL, body TEXT NOT NULL,
    failures INTEGER NOT NULL DEFAULT 0, error TEXT, nextTry INTEGER NOT NULL, sentAt INTEGER,
    UNIQUE (webhook, fingerprint)
  ) STRICT;
  CREATE INDEX deliveriesDue ON deliveries (sentAt, webhook, nextTry);

  CREATE TABLE routings (receipt TEXT PRIMARY KEY, routing TEXT NOT NULL) STRICT, WITHOUT ROWID;

  CREATE TABLE deliveredMail (
    server TEXT NOT NULL, digest TEXT NOT NULL, at INTEGER NOT NULL, PRIMARY KEY (server, digest)
  ) STRICT, WITHOUT ROWID;
  CREATE INDEX deliveredMailByAge ON deliveredMail (at);

  CREATE TABLE mailLeft (
    source TEXT NOT NULL, id TEXT NOT NULL, at INTEGER NOT NULL, PRIMARY KEY (source, id)
  ) STRICT, WITHOUT ROWID;

  CREATE TABLE drafts (
    id INTEGER PRIMARY KEY AUTOINCREMENT, state TEXT NOT NULL, nextTry INTEGER, content TEXT NOT NULL
  ) STRICT;

  CREATE TABLE correspondents (address TEXT PRIMARY KEY, identity TEXT NOT NULL) STRICT, WITHOUT ROWID;

  CREATE TABLE changes (seq INTEGER PRIMARY KEY AUTOINCREMENT, change TEXT NOT NULL) STRICT;

  CREATE TABLE undoEntries (
    id INTEGER PRIMARY KEY, step INTEGER NOT NULL, groupId INTEGER NOT NULL, mark TEXT NOT NULL,
    added INTEGER NOT NULL, articles TEXT NOT NULL
  ) STRICT;
  CREATE INDEX undoEntriesByStep ON undoEntries (step);

  -- An import looks these up for each feed and each folder.
  CREATE INDEX groupsBySource ON groups (source) WHERE source IS NOT NULL;
  CREATE INDEX groupsByDefinition ON groups (definition) WHERE definition IS NOT NULL;
  CREATE INDEX topicsByPosition ON topics (position);
`;

/** The database's `user_version` counts those that have run. A released one is never edited. */
export const migrations: readonly string[] = [first];
