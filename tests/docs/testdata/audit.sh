demo
api /v1/decide --data '{"user": "petrov", "action": "view", "document": "АБВГ.436234.001 СБ"}'
run
