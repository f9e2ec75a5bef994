"""Small tools that know nothing of buildings or radio."""
