;;; gnus-read.el --- print what a back end of Gnus finds in a store  -*- lexical-binding: t -*-

;; emacs -Q --batch -l gnus-read.el METHOD GROUP...
;; Prints, as JSON, each group's articles: the number, the subject in the overview, and the body.

(require 'gnus)
(require 'gnus-sum)

(setq native-comp-deferred-compilation nil
      mail-sources nil)

(defun store-call (method name &rest arguments)
  "Call the function NAME of METHOD's back end, and fail if that does."
  (or (apply (intern (format "%s-%s" (car method) name)) arguments)
      (error "%s %S failed: %s" name arguments (nnheader-get-report-string (car method)))))

(defun store-overviews (method group)
  "The overviews of the articles within GROUP's active range."
  (store-call method "request-group" group "")
  (let* ((range (with-current-buffer nntp-server-buffer (cddr (split-string (buffer-string)))))
         (numbers (number-sequence (string-to-number (car range)) (string-to-number (cadr range))))
         (parse (if (eq (store-call method "retrieve-headers" numbers group "") 'nov)
                    (lambda () (prog1 (nnheader-parse-nov) (forward-line)))
                  #'nnheader-parse-head)))
    (with-current-buffer nntp-server-buffer
      (goto-char (point-min))
      (cl-loop for overview = (and (not (eobp)) (funcall parse)) while overview collect overview))))

(defun store-article (method group overview)
  (let ((number (mail-header-number overview)))
    (store-call method "request-article" number group "")
    (with-current-buffer nntp-server-buffer
      (goto-char (point-min))
      (vector number (mail-header-subject overview) (buffer-substring (search-forward "\n\n") (point-max))))))

(let ((method (read (pop command-line-args-left))))
  (nnheader-init-server-buffer)
  (require (car method))
  (store-call method "open-server" "" (cddr method))
  (store-call method "request-list" "")
  (princ (json-serialize
          (cl-loop for group = (pop command-line-args-left) while group
                   collect (cons (intern group)
                                 (vconcat (mapcar (lambda (each) (store-article method group each))
                                                  (store-overviews method group))))))))
