layout:
  - Plan
  - Place
