;; For Emacs with Eglot. Put these lines in init.el.  -*- lexical-binding: t -*-
(require 'eglot)
(define-derived-mode firebox-mode c-mode "GLSL")
(add-to-list 'auto-mode-alist '("\\.\\(frag\\|glsl\\|gdshader\\(inc\\)?\\)\\'" . firebox-mode))
(add-to-list 'eglot-server-programs '(firebox-mode "firebox" "lsp"))
(add-hook 'firebox-mode-hook #'eglot-ensure)
(add-hook 'firebox-mode-hook (lambda () (setq-local eglot-send-changes-idle-time 0.02)))
