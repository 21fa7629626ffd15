;;; gnus-enter.el --- time Gnus entering the nnml group "bench"  -*- lexical-binding: t -*-

;; For peers.js, which makes a home folder with ~/Mail/bench, ~/Mail/active and ~/News/all.SCORE.

(require 'gnus)
(require 'gnus-start)
(require 'gnus-group)
(require 'gnus-sum)
(require 'gnus-score)
(require 'nnml)

(defvar nnml-files)

(setq native-comp-deferred-compilation nil
      gnus-select-method '(nnnil "")
      gnus-secondary-select-methods '((nnml ""))
      mail-sources nil
      gnus-agent nil
      gnus-message-archive-method nil
      gnus-check-new-newsgroups nil
      gnus-use-dribble-file nil
      gnus-large-newsgroup nil
      gnus-expert-user t)

(defun bench-prepare ()
  "Write the overview file, which Gnus would have written as the mail came."
  (nnheader-init-server-buffer)
  (let* ((folder (expand-file-name "~/Mail/bench/"))
         (nnml-files (sort (nnheader-article-to-file-alist folder) #'car-less-than-car)))
    (nnml-generate-nov-file folder nnml-files)))

(defun bench-enter ()
  "Enter the group, and print the time, the number of articles and the sum of their scores."
  (let ((group "nnml:bench") (inhibit-message t))
    (gnus)
    (gnus-activate-group group)
    (with-current-buffer gnus-group-buffer
      (unless (gnus-get-info group)
        (gnus-group-change-level group gnus-level-default-subscribed gnus-level-killed))
      (gnus-get-unread-articles-in-group (gnus-get-info group) (gnus-active group)))
    (garbage-collect)
    (let ((start (float-time)))
      (with-current-buffer gnus-group-buffer (gnus-summary-read-group group nil t))
      (let ((seconds (- (float-time) start)))
        (with-current-buffer gnus-summary-buffer
          (princ (json-serialize
                  (list :seconds seconds
                        :articles (length gnus-newsgroup-headers)
                        :sum (apply #'+ (mapcar #'cdr gnus-newsgroup-scored))))))))))
