;; -*- mode:emacs-lisp; coding: utf-8-emacs; -*-
;; Gnus startup file.
;; Never delete this file -- if you want to force Gnus to read the
;; .newsrc file (if you have one), touch .newsrc instead.
(setq gnus-newsrc-file-version "Gnus v5.13")

(setq gnus-newsrc-alist '(("nndraft:drafts" 1 nil nil (nndraft "") ((gnus-dummy (gnus-draft-mode)))) ("craft.pottery" (2 . 4) ((1 . 3) 5) ((tick 2) (dormant 3) (reply 1) (forward 1) (save 5) (cache 2) (download 4) (killed (1 . 2)) (bookmark (2 . 14)) (score (4 . 250) (5 . -30)) (seen (1 . 5)) (unexist 9)) nil ((score-file . "pottery.SCORE") (agent-predicate or high (not long)) (agent-long-article . 300) (agent-days-until-old . 30) (posting-style (name "Ada") (signature "Fired twice")) (gnus-show-threads nil) (chime (ding)) (timestamp 26000 1))) ("craft.tools" 6 (1 . 55) nil nil ((agent-predicate . my-own-test))) ("nnml:inbox" 1 ((1 . 2)) ((expire 1) (tick 2)) "nnml:" (auto-expire (expiry-wait . immediate) (expiry-target . "nnfolder+archive:old") (comment . "Courrier privé"))) ("nnml:lists.gla\303\247ure" 2 (1) nil "nnml:" ((to-list . "glaze@example.org") (total-expire . t) (expiry-wait . 3.5) (expiry-target . nnmail-fancy-expiry-target))) ("nnfolder+archive:old" 4 ((1 . 9)) nil "archive" nil) ("nntp+annex:local.chat" 3 ((1 . 2)) ((tick 1)) "annex" nil) ("nnimap+work:Sent Items" 2 ((1 . 40)) ((tick 7)) (nnimap "work" (nnimap-address "imap.example.org") (nnimap-stream ssl) (nnimap-user "ada")) ((uidvalidity . "17") (modseq . "9") (active 1 . 40))) ("nnrss:Workshop" 4 ((1 . 2)) nil (nnrss "") nil) ("nnvirtual:crafts" 3 ((1 . 5)) nil (nnvirtual "^craft\\.") nil) ("nneething+/tmp:files" 3 nil nil (nneething "/tmp") nil)))

(setq gnus-server-alist '(("annex" nntp "annex" (nntp-address "annex.example.org") (nntp-port-number 563) (nntp-open-connection-function nntp-open-tls-stream) (nntp-authinfo-password "hunter2")) ("archive" nnfolder "archive" (nnfolder-directory "~/Mail/archive") (nnfolder-active-file "~/Mail/archive/active") (nnfolder-get-new-mail nil) (nnfolder-inhibit-expiry t))))

(setq gnus-killed-list '("talk.flame" "nnml:spam"))

(setq gnus-zombie-list '("talk.new"))

(setq gnus-topic-topology '(("Gnus" visible nil ((display . all))) (("News" visible) (("Pots/Pans" visible nil ((agent-predicate . short))))) (("Mail" visible nil ((expiry-wait . never))) (("Listes privées" invisible))) (("Empty" visible))))

(setq gnus-topic-alist '(("Gnus" "craft.tools") ("News" "nntp+annex:local.chat" "nnrss:Workshop") ("Pots/Pans" "craft.pottery") ("Mail" "nnml:inbox" "nnimap+work:Sent Items") ("Listes privées" "nnml:lists.gla\303\247ure") ("Empty")))
