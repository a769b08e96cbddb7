demo
parsing 'revoke 3fa1'
run
