;; Run in a batch Emacs. Opens net.txtpb, prints what it got, and saves the file.  -*- lexical-binding: t -*-
(find-file "net.txtpb")
;; With no command loop, nothing else starts Eglot or a check.
(run-hooks 'post-command-hook)
(with-timeout (20 (error "No diagnostic"))
  (while (not (flymake-diagnostics))
    (accept-process-output nil 0.1)
    (when flymake-mode (flymake-start))))
(princ (flymake-diagnostic-text (car (flymake-diagnostics))))

(search-forward "TRA")
(completion-at-point)
(eglot-format-buffer)
(save-buffer)
