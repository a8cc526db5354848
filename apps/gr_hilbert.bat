@python "%~dp0gr_hilbert" %*
