import { editActive, parseActive } from "../../formats/active.ts";
import { parseAuthor } from "../../formats/address.ts";
import { parseAuthinfo } from "../../formats/authinfo.ts";
import { parseBabylEntry } from "../../formats/babyl/entry.ts";
import { splitBabyl, startOfBabyl } from "../../formats/babyl/split.ts";
import { returnedMessage } from "../../formats/compose/bounce.ts";
import { parseEditFile } from "../../formats/compose/edit-file.ts";
import { checkedMailboxes, mailboxesIn } from "../../formats/compose/mailboxes.ts";
import { readOriginal } from "../../formats/compose/original.ts";
import { parseDate } from "../../formats/dates.ts";
import { splitDigest } from "../../formats/digest.ts";
import { compileEmacsRegexp } from "../../formats/emacs-regexp/compile.ts";
import { announcedFeeds } from "../../formats/feed/discovery.ts";
import { decodeDocument } from "../../formats/feed/encoding.ts";
import { printMessage } from "../../formats/feed/message.ts";
import { parseFeed } from "../../formats/feed/parse.ts";
import { parseHead } from "../../formats/head.ts";
import { printDatum } from "../../formats/lisp/print.ts";
import { readForms } from "../../formats/lisp/read.ts";
import { filingsOf } from "../../formats/mbox/filing.ts";
import { unquoteFromLines } from "../../formats/mbox/message.ts";
import { printMboxEntry } from "../../formats/mbox/print.ts";
import { splitMbox, startOfMbox } from "../../formats/mbox/split.ts";
import { marksOfStatus } from "../../formats/mbox/status.ts";
import { decodeMessage } from "../../formats/mime/decode.ts";
import { parseNewsrc } from "../../formats/newsrc/parse.ts";
import { parseNovLine, parseXref, printNovLine } from "../../formats/nov.ts";
import { parseOpml, printOpml } from "../../formats/opml.ts";
import { parseOverview } from "../../formats/overview.ts";
import { parsePredicate } from "../../formats/predicate.ts";
import { searchableText } from "../../formats/query/message-text.ts";
import { parseQuery } from "../../formats/query/parse.ts";
import { parseRange, printRange } from "../../formats/ranges.ts";
import { splitRnews, startOfRnews } from "../../formats/rnews.ts";
import { importKillFile } from "../../formats/score/kill-file.ts";
import { splitFromLisp } from "../../formats/split/from-lisp.ts";
import { headForSplit } from "../../formats/split/head.ts";
import { place } from "../../formats/split/place.ts";
import { looseSubject } from "../../formats/subject.ts";
import { compileFormat } from "../../formats/summary/format.ts";
import { compileWildmat } from "../../formats/wildmat.ts";
import { bytes, multipart, part } from "../formats/mime/samples.ts";
import { candidates, scorerOf } from "../formats/score/group.ts";

const URL = "https://example.org/feed";
const HEAD = `From: "Ada (L.)" <ada@example.org> (at home)
To: team: =?utf-8?B?Wm/Dqw==?= <zoe@example.org>, bea at example.org;
Subject: Re[2]: [kiln] =?iso-8859-1?Q?Gl=E4ser?=
 (was: Fwd: pots)
Date: Mon, 04 Mar 2024 09:00:00 +0100 (CET)
Message-ID: <b@example.org>
References: <z@example.org> <a@example.org>
In-Reply-To: Bea's message <a@example.org>
Xref: host craft:7
Archived-At: <https://example.org/b>
`;
const MESSAGE = `${HEAD}\nBea wrote:\n> Words\n>From here\n\n-- \nAda\n`;
const HTML = `<!DOCTYPE html><html><head><base href="/a/"><link rel="alternate" type="application/rss+xml" href="f">
<style>p{}</style></head><body><!-- c --><blockquote><p style="x">A &amp; &#x7aaf; <a href='#b'>b</a><br>
<img src="cid:c" srcset="a 1x, b 2x" alt=d></blockquote><ol start=3><li><pre>e\n f</pre></ol><table><tr><td colspan=2>g</table>`;
const MIME = [
  multipart("mixed", [
    multipart("alternative", [
      part(
        "text/plain; charset=koi8-r; format=flowed; delsp=yes",
        "> a \n>> b=\n=C1",
        "Content-Transfer-Encoding: quoted-printable",
      ),
      multipart("related", [
        part("text/html", HTML),
        part("image/png", "iVBORw==", "Content-ID: <c>", "Content-Transfer-Encoding: base64"),
      ]),
    ]),
    part("application/pdf", "x", `Content-Disposition: attachment; filename*0*=utf-8''%C3%A9; filename*1="a.pdf"`),
    part('message/external-body; access-type=URL; url="https://example.org/a"', "Content-Type: text/plain\n\n"),
    part("message/rfc822", MESSAGE),
  ]),
  `${HEAD}\nbegin 644 a.txt\n#86)C\n\`\nend\n=ybegin line=128 size=3 name=b.txt\n\x8b\x8c=M\n=yend size=3 crc32=352441c2\n`,
  `${HEAD}\nTopics\n\n${"-".repeat(70)}\n\n${MESSAGE}\n${"-".repeat(30)}\n\n${MESSAGE}\nEnd of Digest\n****\n`,
];
const FILED = "X-Gnus-Newsgroup: inbox:1   Mon Mar  4 09:00:00 2024\nStatus: RO\nX-RMAIL-ATTRIBUTES: A-------\n";
const SEPARATOR = "From ada@example.org Mon Mar  4 09:00:00 2024\n";

/** Reads each message of a file, after checking that it lies within the file and after the one before. */
function messagesOf(text, startOf, split, read) {
  const file = bytes(text);
  const source = { size: file.length, read: (offset, length) => file.subarray(offset, offset + length) };
  let end = 0;
  for (const { offset, length } of split(source, startOf(source))) {
    if (offset < end || length < 0 || offset + length > file.length) throw new Error(`${length} bytes at ${offset}`);
    end = offset + length;
    read(file.subarray(offset, end));
  }
}

/** Every parser, with samples that it reads. One that `refuses` may throw a `FormatError`; the others take anything. */
export const PARSERS = {
  heads: {
    samples: [MESSAGE],
    read(text) {
      const overview = parseOverview(bytes(text));
      if (overview.date !== null) new Date(overview.date).toISOString();
      return [
        looseSubject(overview.subject),
        headForSplit(bytes(text)),
        printMboxEntry(bytes(text), 0),
        printNovLine(1, bytes(text)),
      ];
    },
  },
  "addresses of others": {
    samples: ['"A\\"b" <a.b@[1.2.3.4]> (c (d)), e at f.org (G), h: =?utf-8?Q?i?= <"j k"@ë.org>;'],
    read: (text) => [parseAuthor(text), mailboxesIn(text)],
  },
  "addresses in a draft": {
    refuses: true,
    samples: ['"A, b" <a.b@example.org>, c@example.org (D), team: <"e f"@ë.org>;'],
    read: (text) => checkedMailboxes("to", text),
  },
  dates: {
    samples: [
      "Mon, 04 Mar 2024 09:00:00 +0100 (CET)",
      "2024-03-04T09:00:00.5-03:30",
      "Monday, 4-Mar-24 9:00 pm EST",
      "Mon Mar  4 09:00:00 2024",
    ],
    read: (text) => new Date(parseDate(text) ?? 0).toISOString(),
  },
  MIME: {
    samples: MIME,
    async read(text) {
      for (const read of [searchableText, readOriginal, returnedMessage]) read(bytes(text));
      splitDigest(bytes(text), new Set());
      await decodeMessage(bytes(text), { remoteImages: false, embedded: true, sections: true });
    },
  },
  HTML: {
    samples: [HTML],
    read(text) {
      const raw = bytes(part("text/html", text));
      announcedFeeds(text, URL);
      searchableText(raw);
      return decodeMessage(raw, { remoteImages: true, rot13: true });
    },
  },
  mbox: {
    refuses: true,
    samples: [`${SEPARATOR}${FILED}${MESSAGE}\n${SEPARATOR}Content-Length: 7\n\nFrom a\n\n${SEPARATOR}${MESSAGE}`],
    read: (text) =>
      messagesOf(text, startOfMbox, splitMbox, (stored) => {
        const head = parseHead(stored);
        return [unquoteFromLines(stored, head), marksOfStatus(head), filingsOf(head)];
      }),
  },
  Babyl: {
    refuses: true,
    samples: [
      `BABYL OPTIONS:\nVersion: 5\n\x1f\f\n1, answered,, kiln,\nSummary-line: a\n${HEAD}\n*** EOOH ***\n${MESSAGE}\x1f\f\n0,,\n*** EOOH ***\n${MESSAGE}\x1f`,
    ],
    read: (text) => messagesOf(text, startOfBabyl, splitBabyl, parseBabylEntry),
  },
  rnews: {
    refuses: true,
    samples: [`#! rnews ${MESSAGE.length}\n${MESSAGE}`.repeat(2)],
    read: (text) => messagesOf(text, startOfRnews, splitRnews, parseOverview),
  },
  NOV: {
    refuses: true,
    samples: [
      "7\tRe: =?utf-8?Q?a?=\tAda <a@b.c>\t4 Mar 2024 09:00 GMT\t<b@c>\t<a@c> <z@c>\t120\t3\tXref: h craft:7 art:9\tTo: b@c",
    ],
    read: (text) => [parseXref(text), parseNovLine(text)],
  },
  "active files": {
    refuses: true,
    samples: [';; -*- coding: utf-8 -*-\ninbox 5 1 y\n"lists.a b" 0000000004 2 m\nc\\.d 0 1 y\n'],
    read: (text) => [
      parseActive(bytes(text)),
      editActive(bytes(text), "inbox", () => ({ name: "inbox", low: 1, high: 6 })),
    ],
  },
  ranges: { refuses: true, samples: ["1-5,9, 3 - 70,100"], read: (text) => printRange(parseRange(text)) },
  Lisp: {
    refuses: true,
    samples: [
      String.raw`(a "b\n\x41\ \101\u00e9\C-a" ?\M-\^x ?é 1.5e3 -7. #x1F #2r10 'c #'d [e f] (g . h) i\ j) ; k` +
        "\n`(,l ,@m)",
    ],
    read: (text) => readForms(readForms(text).map(printDatum).join(" ")),
  },
  "Emacs regexps": {
    refuses: true,
    samples: [String.raw`^\(?:re\|a\)\{1,3\}[^]a-z[:space:]]*?\(?2:\w+\)\s-\cg\_<\2\b.$`],
    read: (text) => compileEmacsRegexp(text, { foldCase: true }).test("Re: a kiln kiln."),
  },
  "score files": {
    samples: [
      String.raw`(("subject" ("kiln" 5 738000 s) ("a\\|b" nil nil r) ("pots" -1 nil f) ("was" 2 nil w)) ("lines" (3 1 nil >))
 ("date" ("20240304T090000" 1 nil before) (7 1 nil <)) ("extra" ("zoe" 1 nil s "To")) ("body" ("words")) ("followup" ("Ada"))
 ((& ("from" "Ada") (! (1- ("thread" "<a@example.org>")))) 9) (mark -5) (orphan 1) (files "a") (adapt t) (eval (x)))`,
    ],
    read(text) {
      const scorer = scorerOf(text);
      return scorer.judge(candidates(scorer, [MESSAGE]));
    },
  },
  "kill files": {
    refuses: true,
    samples: [
      '(gnus-kill "From" "a\\\\|b")\n(gnus-kill "Subject" \'(("c" . "Mon Mar  4") "d") "u")\n(gnus-raise "Xref" "e" 5)\n(gnus-expunge "X")',
    ],
    read: importKillFile,
  },
  splits: {
    refuses: true,
    samples: [
      String.raw`(| (from "ada" - "x" (& "a" junk)) (any "\\(\\w+\\)@example" "l.\\1" t) (: nnmail-split-fancy-with-parent) nil "misc")`,
      String.raw`(setq nnmail-split-methods '(("a.\\1" "^From:.*\\(Ada\\)") ("misc" "")))`,
    ],
    read: (text) =>
      place(splitFromLisp(text, "split.el").split, headForSplit(bytes(MESSAGE)), { ancestorGroups: () => [] }),
  },
  newsrc: {
    refuses: true,
    samples: [
      "options -n !alt.all\ncraft.pots: 1-5,9\nnnml:inbox! 1\nart:\n",
      `(setq gnus-newsrc-alist '(("nnml+a:b" 3 ((1 . 5) 9) ((tick 2 (4 . 5)) (score (1 . 7)) (bookmark (1 . 2))) (nnml "a" (nnml-directory "~/M"))
 ((to-list . "a@b") (expiry-wait . 3) (agent-predicate . short) (posting-style (name "A")))) ("c" 6 (1 . 3) nil "s")))
(setq gnus-killed-list '("d")) (setq gnus-server-alist '(("s" nntp "host")))
(setq gnus-topic-topology '(("Gnus" visible) (("e" visible nil ((total-expire . t))))))
(setq gnus-topic-alist '(("e" "c") ("Gnus" "nnml+a:b")))`,
    ],
    read: (text) => parseNewsrc(bytes(text)),
  },
  authinfo: {
    samples: ['# a\nmachine b login "c\\" d" password \'e\' port 119\nmacdef f\ng\n\ndefault login h'],
    read: parseAuthinfo,
  },
  predicates: { refuses: true, samples: ["(or high (and short (not low)))"], read: parsePredicate },
  wildmats: { samples: ["comp.*,!comp.[a-c]?.\\*.[^d]*"], read: (text) => compileWildmat([text])("comp.lang.c") },
  queries: {
    refuses: true,
    samples: ['(kiln or "a pot") -glaz* not from:"Ada L" since:2024-03-01 score:>=-10 mark:tick id:<a@b> group:mail:*'],
    read: parseQuery,
  },
  "format strings": {
    refuses: true,
    samples: ["%n %-20.20F %5c %% %s %y-%m-%d %t"],
    read: (text) =>
      compileFormat(text)({ overview: parseOverview(bytes(MESSAGE)), number: 1, marks: ["tick"], score: 0, depth: 2 }),
  },
  "edited drafts": { refuses: true, samples: ["To: a@b,\n c@d\nSubject: e\n\nWords\n"], read: parseEditFile },
  feeds: {
    refuses: true,
    samples: [
      `<?xml version="1.0" encoding="iso-8859-1"?><!DOCTYPE rss [<!ENTITY a "b">]><rss xmlns:dc="http://purl.org/dc/elements/1.1/"><channel>
<title>&a; &eacute;</title><ttl>5</ttl><item><guid>1</guid><dc:creator>Ada</dc:creator><pubDate>4 Mar 2024</pubDate><link>/c</link>
<description><![CDATA[${HTML}]]></description><enclosure url="d.mp3" length="5" type="audio/mpeg"/></item></channel></rss>`,
      `<feed xmlns="http://www.w3.org/2005/Atom" xml:base="/a/"><entry><id>1</id><title type="html">&lt;b&gt;b</title><link href="c"/>
<author><name>Ada</name></author><category term="d"/><content type="xhtml"><div><p>e</p></div></content></entry></feed>`,
      `{"version":"https://jsonfeed.org/version/1.1","title":"a","items":[{"id":1,"url":"b","content_html":"<p>c","tags":["d"],
"authors":[{"name":"Ada"}],"date_published":"2024-03-04T09:00:00Z","attachments":[{"url":"e","mime_type":"a/b"}]}]}`,
    ],
    read: (text) =>
      parseFeed(decodeDocument(bytes(text)), URL)?.entries.map((entry) =>
        printMessage(entry, "<a@b>", { name: "A", address: "" }),
      ),
  },
  OPML: {
    refuses: true,
    samples: [
      '<?xml version="1.0"?><opml><body><outline text="A &amp; b"><outline type="rss" title=\'c\' xmlUrl="feed://d.org/e?f=g" htmlUrl="https://d.org"/></outline></body></opml>',
    ],
    read: (text) => printOpml(parseOpml(bytes(text)).feeds),
  },
};
