package site

# With this a test learns what site policy is shown, which `with` cannot tell it.
deny contains input if input.context.echo
