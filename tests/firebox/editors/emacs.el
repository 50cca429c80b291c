;; Works in a.frag as a user would, and prints what it finds.  -*- lexical-binding: t -*-
(defun wait-until (what condition)
  (let ((end (+ (float-time) 60)))
    (while (not (funcall condition))
      (when (> (float-time) end) (error "Gave up waiting for %s" what))
      (accept-process-output nil 0.01))))

(find-file "a.frag")
;; In a batch there is no command loop to do these.
(run-hooks 'post-command-hook)
(wait-until "the server" #'eglot-current-server)
(flymake-start)
(wait-until "the error" #'flymake-diagnostics)
(let ((problem (car (flymake-diagnostics))))
  (goto-char (flymake-diagnostic-beg problem))
  (princ (format "%s: %s\n" (thing-at-point 'symbol t) (flymake-diagnostic-text problem))))

(goto-char (point-min))
(search-forward "leve")
(eglot-rename "bright")
(princ (thing-at-point 'line t))
