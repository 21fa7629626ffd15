;;; gnus-split.el --- time Gnus splitting a spool into nnml  -*- lexical-binding: t -*-

;; For split.js, which makes a home folder with ~/spool and ~/split.el.

(require 'gnus)
(require 'gnus-start)
(require 'gnus-group)
(require 'nnml)

(setq native-comp-deferred-compilation nil
      gnus-select-method '(nnnil "")
      gnus-secondary-select-methods '((nnml ""))
      gnus-agent nil
      gnus-message-archive-method nil
      gnus-check-new-newsgroups nil
      gnus-use-dribble-file nil
      mail-sources nil
      mail-source-movemail-program "mv"
      mail-source-delete-incoming t
      nnmail-split-methods 'nnmail-split-fancy
      nnmail-split-fancy (with-temp-buffer
                           (insert-file-contents "~/split.el")
                           (read (current-buffer))))

(defun bench-split ()
  "Print the milliseconds that one fetch takes, in a Gnus that is already running."
  (gnus)
  (let ((mail-sources '((file :path "~/spool")))
        (nnmail-fetched-sources (list t))
        (start (float-time)))
    (gnus-request-scan nil '(nnml ""))
    (princ (* 1000 (- (float-time) start)))))
